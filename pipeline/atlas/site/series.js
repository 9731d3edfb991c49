// A word, drawn as a series if its letters stand for one and spelled out if they are only names.
"use strict";

// The width of one character of a value's label, in the units of a figure.
const DIGIT_WIDTH = 8;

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

// The values as text, each under its point at `x`. Where they would collide they take turns on rows.
function valueLabels(heights, x, step, width) {
  const labels = heights.map((height) => String(height + (CATALOGUE.given.values?.[0] ?? 0)));
  const rows = Math.ceil((DIGIT_WIDTH * Math.max(...labels.map(({ length }) => length))) / step);
  const label = (text, i) => {
    const style = `left: ${(100 * x(i)) / width}%; top: ${1.2 * (i % rows)}em`;
    return [i > 0 && " ", html("span", { style }, text)];
  };
  return html("figcaption", { style: `height: ${1.2 * rows + 0.3}em` }, labels.map(label));
}

// `matches` hold the first and the last value of each. If `pattern` is that of a width, the values
// that count towards it get large dots.
function seriesFigure(word, signature, matches = [], pattern = {}) {
  const { alphabet, comparisons } = signature;
  if (!isDrawn(signature)) {
    const letters = word.map((letter) => html("code", {}, alphabet[letter]));
    return html("p", { class: "letters" }, word.length ? letters : "The empty word.");
  }
  const heights = comparisons ? lowestSeries(word) : word;
  const [width, top, steps] = [figureWidth(), Math.max(...heights, 1), heights.length - 1];
  const step = Math.min((width - 32) / Math.max(steps, 1), 48);
  const floor = 16 + Math.min(top * 26, matches.length ? 150 : 80);
  const showsSteps = comparisons && step >= DIGIT_WIDTH;
  const bottom = floor + (showsSteps ? 30 : 14);
  const x = (index) => (width - step * steps) / 2 + index * step;
  const y = (index) => floor - (heights[index] / top) * (floor - 16);
  const line = (look, first, last) => {
    const points = range(first, last).map((index) => `${x(index)},${y(index)}`);
    return svg("polyline", { class: look, points: points.join(" ") });
  };
  const counts = (i) =>
    pattern.width &&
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
  const letter = (letter, i) => svg("text", { x: x(i + 0.5), y: floor + 23 }, alphabet[letter]);
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${width} ${bottom}`, role: "img", "aria-label": "The series as a line" },
    matches.map(band),
    line("line", 0, steps),
    matches.map((match) => line("match", ...match)),
    heights.map(dot),
    showsSteps && word.map(letter),
  );
  return html("figure", { class: "series" }, drawing, valueLabels(heights, x, step, width));
}
