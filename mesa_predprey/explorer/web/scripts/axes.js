// The ticks and numbers of a chart's axes.
function spell(value, digits = 3) {
  if (value === null || value === undefined) return "";
  const size = Math.abs(value), rounded = number => String(Number(number.toPrecision(digits)));
  if (size >= 1e9 || (size > 0 && size < 1e-3)) return Number(value.toPrecision(digits)).toExponential().replace("+", "");
  if (size >= 1e6) return rounded(value / 1e6) + "M";
  return size >= 1e4 ? rounded(value / 1e3) + "k" : size >= 1e3 ? String(Math.round(value)) : rounded(value);
}

function extent(lists, log) {
  let low = Infinity, high = -Infinity;
  for (const list of lists) {
    for (const value of list) {
      if (value === null || (log && value <= 0)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  if (low > high) return log ? [1, 10] : [0, 1];
  const flat = high - low <= 1e-5 * Math.abs(high);
  return flat ? [low - (0.1 * Math.abs(low) || 0), high + (0.1 * Math.abs(high) || 1)] : [low, high];
}

// An axis that is not fixed ends on ticks, so that it holds still while the data wobble.
function axis([low, high], { fixed, log, keepsLow, count, place }) {
  if (log) {
    [low, high] = [Math.log10(Math.max(low, high * 1e-12)), Math.log10(high)];
    if (!keepsLow) low = Math.floor(low);
    if (!fixed) high = Math.ceil(high);
  }
  if (high <= low) high = low + 1;
  const rough = (high - low) / Math.max(2, count), decade = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(log ? 1 : 0, decade * [1, 2, 5, 10].find(k => k * decade >= rough * 0.999));
  if (!fixed && !log) [low, high] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
  const ticks = [];
  for (let k = Math.ceil(low / step - 1e-6); k <= high / step + 1e-6 && ticks.length < 20; k++) ticks.push(log ? 10 ** (k * step) : k * step);
  if (log && ticks.length < 2) ticks.splice(0, 1, ...[low, high].map(end => Number((10 ** end).toPrecision(3))));
  const at = value => place(((log ? Math.log10(Math.max(value, 1e-300)) : value) - low) / (high - low));
  return { ticks, at, spell: value => spell(value, 7) };
}
