// Numbers, probabilities and times as text, and numbers as people type them.

export const UNDEFINED = "–";

/** @param {number} n */
export function count(n) {
  return n.toLocaleString("en-US");
}

/** @param {number} n @param {string} noun */
export function counted(n, noun) {
  return `${count(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/**
 * @param {number | null} value
 * @param {number} [resolution] the smallest difference that should show; else four digits
 */
export function number(value, resolution = 0) {
  if (value === null) return UNDEFINED;
  const step = resolution > 0 ? Math.floor(Math.log10(resolution)) : null;
  const magnitude = value === 0 ? 0 : Math.floor(Math.log10(Math.abs(value)));
  const digits = Math.max(1, Math.min(16, step === null ? 4 : magnitude - step + 1));
  if (magnitude >= 15 || magnitude < -5) return value.toExponential(digits - 1);
  const decimals = Math.max(0, Math.min(20, step === null ? 3 - magnitude : -step, 15 - magnitude));
  return value.toLocaleString("en-US", {
    minimumFractionDigits: step === null ? 0 : decimals,
    maximumFractionDigits: decimals,
  }).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

/**
 * A standard deviation, to three digits.
 * @param {number | null} variance
 */
export function spread(variance) {
  return variance ? number(Math.sqrt(variance), Math.sqrt(variance) / 100) : number(variance);
}

/**
 * A mean and its interval, to as many digits as the interval's width justifies.
 * @param {{mean: number | null, interval: Interval | null}} figures
 */
export function estimate({ mean, interval }) {
  if (mean === null) return { mean: UNDEFINED, interval: UNDEFINED };
  if (!interval) return { mean: String(Number(mean.toPrecision(6))), interval: UNDEFINED };
  const resolution = (interval[1] - interval[0]) / 10;
  return {
    mean: number(mean, resolution),
    interval: interval.map((end) => number(end, resolution)).join(" to "),
  };
}

/**
 * Always rounded down, and never 100%: no finite sample gives certainty.
 * @param {number | null} p
 */
export function probability(p) {
  if (p === null) return UNDEFINED;
  if (p > 0.9999) return ">99.99%";
  if (p < 0.001) return "<0.1%";
  const decimals = p >= 0.999 ? 2 : p >= 0.99 || p < 0.1 ? 1 : 0;
  const scale = 10 ** decimals;
  // The allowance keeps 0.29, which is stored just below itself, from showing as 28%.
  return `${(Math.floor(100 * p * scale + 1e-9) / scale).toFixed(decimals)}%`;
}

/**
 * A study's PCS, marked if it is only a lower bound.
 * @param {StudySummary} study
 */
export function pcs(study) {
  const figure = probability(study.pcs);
  if (!study.pcs_is_bound || study.pcs === null || figure.startsWith(">")) return figure;
  return figure.startsWith("<") ? "≥0%" : `≥${figure}`;
}

/**
 * A level that the user chose, such as 0.995.
 * @param {number} p
 */
export function level(p) {
  return `${Number((100 * p).toPrecision(15))}%`;
}

/** @param {number | null} fraction */
export function share(fraction) {
  if (fraction === null) return UNDEFINED;
  return fraction > 0 && fraction < 0.0005 ? "<0.1%" : `${(100 * fraction).toFixed(1)}%`;
}

/**
 * A Monte Carlo standard error, in percentage points.
 * @param {number} se
 */
export function points(se) {
  return `±${Number((100 * se).toPrecision(2))}`;
}

/** @param {number} exponent */
export function powerOfTen(exponent) {
  const raised = String(exponent).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);
  return `10${raised.replace("-", "⁻")}`;
}

/**
 * A probability given by its logarithm, which may lie far below 1e-308.
 * @param {number} log10
 */
export function tinyProbability(log10) {
  if (log10 >= -4) return `${Number((100 * 10 ** log10).toPrecision(2))}%`;
  const exponent = Math.floor(log10 - Math.log10(0.995));
  return `${Math.max(1, 10 ** (log10 - exponent)).toFixed(1)} × ${powerOfTen(exponent)}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 90) return counted(Math.max(1, Math.round(seconds)), "second");
  if (seconds < 5400) return counted(Math.round(seconds / 60), "minute");
  if (seconds < 172800) return counted(Math.round(seconds / 3600), "hour");
  return counted(Math.round(seconds / 86400), "day");
}

/**
 * In the reader's time zone, year first, which no locale misreads.
 * @param {string | Date} when
 */
export function time(when) {
  const date = new Date(when);
  const local = new Date(date.getTime() - 60000 * date.getTimezoneOffset());
  return local.toISOString().slice(0, 19).replace("T", " ");
}

/** @param {Params | null | undefined} values */
export function params(values) {
  return Object.entries(values ?? {})
    .map(([name, value]) => `${name} ${typeof value === "string" ? value : JSON.stringify(value)}`)
    .join(", ");
}

/** @param {string} text @param {number} length */
export function shortened(text, length) {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}

/**
 * A percentage as typed, as a fraction. 0.95 is refused, since it was probably meant for 95.
 * @param {string} typed
 * @param {string} what its name, for the error
 * @param {number} example
 */
export function parsePercent(typed, what, example) {
  const percent = parseNumber(typed.replace(/%$/, ""));
  if (percent < 1 || percent >= 100) {
    throw new Error(`Give the ${what} in percent, such as ${example}.`);
  }
  return Number((percent / 100).toPrecision(15));
}

/**
 * Takes a decimal point or comma, and refuses to guess at 1,234.
 * @param {string} typed
 */
export function parseNumber(typed) {
  const text = typed.trim().replace("−", "-");
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new Error(
      `${text} could mean two things. Write ${text.replace(",", "")} or ${text.replace(",", ".")}.`,
    );
  }
  const value = Number(text.replace(",", "."));
  if (!/^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text) || !Number.isFinite(value)) {
    throw new Error(`“${text}” is not a number. Write it like 12.5, without a unit.`);
  }
  return value;
}
