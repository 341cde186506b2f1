import { join } from "node:path";

/**
 * A folder of other people's work, which is not in this repository:
 * - `til`: jbranchaud/til
 * - `swift-tips`: JohnSundell/SwiftTips
 * - `git-tips`: git-tips/tips
 * - `nshipster`: three articles from NSHipster/articles, and `scraped-copies`: eight text copies of them from the web
 * - `discord-openapi/openapi.json`: from discord/discord-api-spec
 */
const FOLDER = process.env.TIPSTER_TEST_DATA;

/** For a test's `skipIf`. */
export const NO_OUTSIDE_DATA = !FOLDER;

/** For the name of a test that is skipped without the folder. */
export function needsData(name: string): string {
  return FOLDER ? "" : ` (needs ${name} in the folder that TIPSTER_TEST_DATA names)`;
}

export function dataPath(name: string): string {
  return join(FOLDER ?? "", name);
}
