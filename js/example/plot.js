// The race's bar chart. It is drawn at the element's own size, so its text stays readable on a phone.

/** @typedef {{ logSize: number, ours: number, baseline: number }} Lap Times are in milliseconds. */

const MARGIN = { left: 34, top: 24, bottom: 42 };

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/**
 * A round distance between grid lines, of which at most five reach `highest`.
 * @param {number} highest
 */
function gridStep(highest) {
  const unit = 10 ** Math.floor(Math.log10(highest / 5));
  return unit * ([1, 2, 5].find((factor) => 5 * factor * unit >= highest) ?? 10);
}

/**
 * @param {Lap} lap
 * @param {"ours" | "baseline"} side
 */
const microsecondsAPoint = (lap, side) => (1000 * lap[side]) / 2 ** lap.logSize;

/** @param {Lap} lap */
export const describeLap = ({ logSize, ours, baseline }) =>
  `At ${(2 ** logSize).toLocaleString("en")} points, EXTEND takes ${ours.toFixed(1)} ms and ` +
  `radix-2 ${baseline.toFixed(1)} ms: ${(baseline / ours).toFixed(1)} times as long.`;

/**
 * @param {SVGSVGElement} svg
 * @param {number[]} logSizes The places along the axis.
 * @param {Lap[]} laps Those that have been run.
 */
export function plot(svg, logSizes, laps) {
  const { width, height } = svg.getBoundingClientRect();
  const sides = /** @type {const} */ (["ours", "baseline"]);
  const times = laps.flatMap((lap) => sides.map((side) => microsecondsAPoint(lap, side)));
  const highest = laps.length > 0 ? Math.max(...times) : 1;
  const step = gridStep(highest);
  const lines = Math.ceil(highest / step);
  const floor = height - MARGIN.bottom;
  const y = (/** @type {number} */ time) => floor - (time / (lines * step)) * (floor - MARGIN.top);

  svg.replaceChildren();
  svg.setAttribute("aria-label", laps.map(describeLap).join(" ") || "No race has been run yet.");
  for (let line = 0; line <= lines; line++) {
    const time = Number((line * step).toPrecision(2));
    add(svg, "line", { x1: MARGIN.left, x2: width, y1: y(time), y2: y(time) });
    if (laps.length === 0) continue;
    add(svg, "text", { class: "tick", x: MARGIN.left - 8, y: y(time) + 4 }, String(time));
  }
  add(svg, "text", { x: (MARGIN.left + width) / 2, y: height - 4 }, "points");

  const slot = Math.max(width - MARGIN.left, 0) / logSizes.length;
  const bar = Math.min(0.34 * slot, 36);
  logSizes.forEach((logSize, index) => {
    const x = MARGIN.left + (index + 0.5) * slot;
    const label = add(svg, "text", { x, y: floor + 20 }, "2");
    add(label, "tspan", { dy: -5, "font-size": "80%" }, String(logSize));
    const lap = laps[index];
    if (!lap) return;
    const group = add(svg, "g", {});
    add(group, "title", {}, describeLap(lap));
    const tops = sides.map((side) => y(microsecondsAPoint(lap, side)));
    sides.forEach((side, place) => {
      const [left, top] = [place === 0 ? x - bar - 1 : x + 1, tops[place]];
      add(group, "rect", { class: side, x: left, y: top, width: bar, height: floor - top, rx: 2 });
    });
    const ratio = `${(lap.baseline / lap.ours).toFixed(1)}×`;
    add(group, "text", { class: "ratio", x, y: Math.min(...tops) - 7 }, ratio);
  });
}
