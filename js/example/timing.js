// Timing that the page and the benchmark share.

/** A browser may round its clock to a millisecond, so quick work is repeated for this long. */
const MIN_SAMPLE_MS = 20;
const MIN_ROUNDS = 5;

/** @param {() => unknown} work It may return a promise. */
async function time(work, duration = MIN_SAMPLE_MS) {
  const start = performance.now();
  for (let runs = 1; ; runs++) {
    await work();
    const elapsed = performance.now() - start;
    if (elapsed >= duration) return elapsed / runs;
  }
}

/**
 * Each side's median, in milliseconds. They take turns, so that the machine's noise falls on both.
 * First each runs untimed, while it builds its tables and the engine optimises its code.
 * @param {() => unknown} ours
 * @param {() => unknown} baseline
 * @param {number} duration The least milliseconds to measure for.
 */
export async function compare(ours, baseline, duration) {
  for (const side of [ours, baseline]) {
    await side();
    await time(side, duration / 4);
  }
  const [end, times] = [performance.now() + duration, /** @type {number[][]} */ ([])];
  while (times.length < MIN_ROUNDS || performance.now() < end) {
    times.push([await time(ours), await time(baseline)]);
  }
  const median = (/** @type {number} */ side) =>
    times.map((round) => round[side]).sort((a, b) => a - b)[times.length >> 1];
  return { ours: median(0), baseline: median(1) };
}
