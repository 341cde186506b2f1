import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import { pathFrom } from "../../base/paths.js";
import { clip } from "../../base/text.js";
import { addressPath } from "../../domain/tip.js";
import { toPlainMarkdown } from "../../library/files/dialects.js";
import { type FoundPicture, TipFolder } from "../../library/files/folder.js";
import { ATTACHMENT_EXTENSION, PICTURE_EXTENSION } from "../../library/files/list-files.js";
import { pictureType } from "../../library/files/picture-file.js";
import { isLocalAddress, listAddresses, replacePictureAddresses } from "../../message/markdown/addresses.js";
import { type PictureFile, picturePath } from "../picture-files.js";
import { changeUnparsedProse } from "../prose.js";
import type { Draft, FoundDraft, ReadContext } from "./draft.js";

const EMBEDDED_PICTURE = /(?<=\]\(|\]: <?|<img src=")data:image\/\w+;base64,[\w+/=]+/g;
/** A quick test, so that most tips need not be parsed. */
const LOCAL_LINK = /(?:\]\(|\]: *|href=")(?! |https?:|#)/;
/** A page may become a tip, and so may a folder or a name without an extension. */
const PAGE = /\.(?:md|markdown|mdx|x?html?)$|(?:^|\/)(?:[^./]*|\.\.?)$/i;

/** The folder that a source is in: the notes that its links name, and the pictures that it shows. */
export class SourceFolder {
  readonly #own: TipFolder;
  /** Pictures are often kept apart from the text, elsewhere in its repository or vault. */
  #project: TipFolder | null | undefined;
  #named: TipFolder | undefined;
  readonly #embedded = new Map<string, PictureFile>();

  constructor(
    root: string,
    isSource: boolean,
    private readonly picturesFolder: string | undefined,
  ) {
    // A single file may be in a home folder, whose other files must not be listed.
    this.#own = new TipFolder(root, isSource ? undefined : filesBeside(root));
  }

  plainMarkdown(text: string, context: ReadContext): string {
    const slim = text.includes("data:image/")
      ? changeUnparsedProse(text, (prose) =>
          prose.replace(EMBEDDED_PICTURE, (data) => this.embedPicture(data) ?? data),
        )
      : text;
    const attachments = new Set<string>();
    const place = { folder: this.#own, relativePath: pathFrom(this.#own.path, context.path) };
    const { markdown, faults } = toPlainMarkdown(slim, {
      ...place,
      onAttachment: (name) => attachments.add(name),
    });
    for (const { message } of faults) context.note(context.path, message);
    for (const name of attachments) context.note(context.path, attachmentLeftOut(name));
    return markdown;
  }

  /** Makes a file of a `data:` address, and gives the address that stands for it. */
  embedPicture(address: string): string | undefined {
    const bytes = Buffer.from(address.slice(address.indexOf(",") + 1), "base64");
    const type = pictureType(bytes);
    if (!type) return undefined;
    const hash = createHash("sha256").update(bytes).digest("hex");
    const relativePath = picturePath({ name: `picture.${type.extension}`, hash });
    this.#embedded.set(relativePath, { relativePath, contents: () => bytes });
    return relativePath;
  }

  /** The pictures to copy for a tip, and its body with their addresses from the top of the destination. */
  takePictures({ body, from }: Draft, context: ReadContext): Pick<FoundDraft, "body" | "pictureFiles"> {
    const pictureFiles: PictureFile[] = [];
    if (!/!\[|<img\s/i.test(body)) return { body, pictureFiles };
    const take = (href: string): string | undefined => {
      if (href === "" || !isLocalAddress(href)) return undefined;
      const file = this.#embedded.get(href) ?? this.#findPicture(href, context.path);
      if ("fault" in file) {
        context.note(from, `the picture ${clip(href, 120)} was not copied: ${file.fault}`);
        return undefined;
      }
      pictureFiles.push(file);
      return file.relativePath;
    };
    return { body: replacePictureAddresses(body, take), pictureFiles };
  }

  #findPicture(href: string, path: string): PictureFile | { fault: string } {
    const isMissing = (found: FoundPicture): boolean =>
      "fault" in found && /^(?:there is no such file|it is outside)/.test(found.fault);
    let found = this.#own.findPicture(href, pathFrom(this.#own.path, path));
    if (isMissing(found)) {
      if (this.#project === undefined) this.#project = findProject(this.#own.path);
      found = this.#project?.findPicture(href, pathFrom(this.#project.path, path)) ?? found;
    }
    if (isMissing(found) && this.picturesFolder !== undefined) {
      this.#named ??= new TipFolder(this.picturesFolder);
      found = findByEnding(this.#named, href) ?? found;
    }
    if (isMissing(found))
      return { fault: "it is not in the source's folder or repository; --pictures DIR says where to look" };
    if ("fault" in found) return found;
    const { picture, path: realPath } = found;
    return { relativePath: picturePath(picture), contents: () => readFileSync(realPath) };
  }
}

/** Reports each link to a local file that is neither a page nor a picture, since it will lead nowhere. */
export function reportAttachments({ body, from }: Draft, context: ReadContext): void {
  if (!LOCAL_LINK.test(body)) return;
  for (const { kind, href } of listAddresses(body)) {
    const path = addressPath(href);
    if (kind !== "link" || !isLocalAddress(href) || PAGE.test(path) || PICTURE_EXTENSION.test(path)) continue;
    if (ATTACHMENT_EXTENSION.test(path) || existsSync(join(dirname(context.path), path)))
      context.note(from, attachmentLeftOut(path));
  }
}

export function attachmentLeftOut(name: string): string {
  return `the attachment ${clip(name, 120)} was not copied, since a tip holds only pictures; host it and link to it`;
}

/** The picture whose path shares the longest ending with the address. */
function findByEnding(folder: TipFolder, href: string): FoundPicture | undefined {
  const parts = addressPath(href).split(/[\\/]/).slice(-20);
  for (const at of parts.keys()) {
    const path = folder.findByName(posix.join(...parts.slice(at)), "");
    if (path !== undefined) return folder.findPicture(encodeURIComponent(path), "");
  }
  return undefined;
}

function findProject(start: string): TipFolder | null {
  for (let folder = resolve(start); dirname(folder) !== folder; folder = dirname(folder)) {
    // Only a vault finds a picture by its bare name, and so needs listing.
    if (existsSync(join(folder, ".obsidian"))) return new TipFolder(folder);
    if (existsSync(join(folder, ".git"))) return new TipFolder(folder, []);
  }
  return null;
}

function filesBeside(folder: string): TipFolder["tipFiles"] {
  try {
    return readdirSync(folder).map((name) => ({
      path: join(folder, name),
      relativePath: name,
      size: 0,
      changedAt: 0,
    }));
  } catch {
    return [];
  }
}
