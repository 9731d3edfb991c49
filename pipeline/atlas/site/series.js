// A word, drawn as a series if its letters stand for one and spelled out if they are only names.
"use strict";

// The width of one character of a value's label, in the units of a figure.
const DIGIT_WIDTH = 7.3;
// The space around the first and the last point.
const SERIES_MARGIN = 16;

// The least series of natural numbers with these comparisons: 0 is <, 1 is = and 2 is >.
function lowestSeries(word) {
  const series = [0];
  word.forEach((letter, i) => series.push(letter <= 1 ? series[i] + 1 - letter : 0));
  for (let i = word.length - 1; i >= 0; i--) {
    if (word[i] >= 1) series[i] = Math.max(series[i], series[i + 1] + word[i] - 1);
  }
  return series;
}

// With a range of values, letters that are not comparisons are the values, counted from the least.
function isDrawn({ comparisons }) {
  return comparisons || CATALOGUE.given.values !== null;
}

// The least distance between points at which their `labels` can be read in one row.
function leastStep(labels) {
  const digits = Math.max(...labels.map(({ length }) => length));
  return digits * DIGIT_WIDTH + (digits > 1 ? 6 : 1.3);
}

// The values as text, each under its point at `x`.
function valueLabels(labels, x, width) {
  const label = (text, i) => [
    i > 0 && " ",
    html("span", { style: `left: ${(100 * x(i)) / width}%` }, text),
  ];
  return html("figcaption", {}, labels.map(label));
}

// `matches` hold the first and the last value of each. If the result looks at the values of the
// matches of `pattern`, those get large dots. A series too long for its place scrolls sideways.
function seriesFigure(word, alphabet, matches = [], pattern = {}) {
  const { letters, comparisons } = alphabet;
  if (!isDrawn(alphabet)) {
    const spelled = word.map((letter) => html("code", {}, letters[letter]));
    return html("p", { class: "letters" }, word.length ? spelled : "The empty word.");
  }
  const heights = comparisons ? lowestSeries(word) : word;
  const labels = heights.map((height) => String(height + (CATALOGUE.given.values?.[0] ?? 0)));
  const [top, steps] = [Math.max(...heights, 1), heights.length - 1];
  const margins = 2 * Math.max(SERIES_MARGIN, leastStep(labels) / 2);
  const needed = steps * leastStep(labels) + margins;
  const width = Math.max(figureWidth(), needed);
  const step = Math.min((width - margins) / Math.max(steps, 1), Math.max(leastStep(labels), 48));
  const floor = 16 + Math.min(top * 26, matches.length ? 150 : 70);
  const bottom = floor + (comparisons ? 30 : 14);
  const x = (index) => (width - step * steps) / 2 + index * step;
  const y = (index) => floor - (heights[index] / top) * (floor - 16);
  const line = (look, first, last) => {
    const points = range(first, last).map((index) => `${x(index)},${y(index)}`);
    return svg("polyline", { class: look, points: points.join(" ") });
  };
  const counts = (i) =>
    pattern.measured &&
    matches.some(([first, last]) => first + pattern.before <= i && i <= last - pattern.after);
  const dot = (_, i) => {
    const r = Math.min(step / 3, counts(i) ? 5.5 : 3);
    return svg("circle", { class: counts(i) ? "counted" : "value", cx: x(i), cy: y(i), r });
  };
  // A match of values takes in its points. Matches of comparisons may share one, and meet there.
  const margin = pattern.readsValues ? step * 0.4 : -1;
  const band = ([first, last]) => {
    const box = { x: x(first) - margin, width: (last - first) * step + 2 * margin };
    return svg("rect", { class: "band", rx: 5, y: 2, height: bottom - 3, ...box });
  };
  const letter = (letter, i) => svg("text", { x: x(i + 0.5), y: floor + 23 }, letters[letter]);
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${width} ${bottom}`, role: "img", "aria-label": "The series as a line" },
    matches.map(band),
    line("line", 0, steps),
    matches.map((match) => line("match", ...match)),
    heights.map(dot),
    comparisons && word.map(letter),
  );
  const look = { class: "series", style: `min-width: ${needed}px` };
  return html(
    "div",
    { class: "scrolls" },
    html("figure", look, drawing, valueLabels(labels, x, width)),
  );
}
