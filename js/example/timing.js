// Timing that the page and the benchmark share.

/** A browser may round its clock to a millisecond, so quick work is repeated for this long. */
const MIN_SAMPLE_MS = 20;
const MIN_ROUNDS = 5;

/** @param {() => unknown} work It may return a promise. */
async function time(work) {
  const start = performance.now();
  for (let runs = 1; ; runs++) {
    await work();
    const elapsed = performance.now() - start;
    if (elapsed >= MIN_SAMPLE_MS) return elapsed / runs;
  }
}

/**
 * Each side's median, in milliseconds. They take turns, so that the machine's noise falls on both.
 * First they run untimed, while tables are built and the engine optimises their code.
 * @param {() => unknown} ours
 * @param {() => unknown} baseline
 * @param {number} duration The least milliseconds to measure for.
 */
export async function compare(ours, baseline, duration) {
  /**
   * @param {number} least
   * @param {number} milliseconds
   */
  async function rounds(least, milliseconds) {
    const [end, times] = [performance.now() + milliseconds, /** @type {number[][]} */ ([])];
    while (times.length < least || performance.now() < end) {
      times.push([await time(ours), await time(baseline)]);
    }
    return times;
  }
  await rounds(2, duration / 2);
  const times = await rounds(MIN_ROUNDS, duration);
  const median = (/** @type {number} */ side) =>
    times.map((round) => round[side]).sort((a, b) => a - b)[times.length >> 1];
  return { ours: median(0), baseline: median(1) };
}
