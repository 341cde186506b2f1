/** How many random cases a slow property test tries: a quarter, or all when TIPSTER_TEST_ALL_CASES is set, as in CI. */
export function cases(all: number): number {
  return process.env.TIPSTER_TEST_ALL_CASES ? all : Math.ceil(all / 4);
}
