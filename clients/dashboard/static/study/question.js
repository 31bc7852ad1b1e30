// What a study asks: its outputs, objective and constraints, as figures and in words.

const NO_ESTIMATE = { mean: null, variance: null, interval: null };

/**
 * The param that is the objective, or null if an output is.
 * @param {Question} question
 */
export function objectiveParam({ objective }) {
  return typeof objective === "string" ? null : objective.param;
}

/**
 * The output that a design's own `mean` and `interval` describe.
 * @param {Question} question
 */
export function mainOutput({ outputs, objective }) {
  return outputs.find(({ name }) => name === objective) ?? outputs[0];
}

/** @param {Question} question @param {string} name */
export function outputNamed({ outputs }, name) {
  return outputs.find((output) => output.name === name) ?? outputs[0];
}

/**
 * Whether the study has the one output that it gets by default, whose name says nothing.
 * @param {Output[]} outputs
 */
export function isUnnamed(outputs) {
  return outputs.length === 1 && outputs[0].name === "value";
}

/**
 * Whether the study asks only which design has the best mean.
 * @param {Status} status
 */
export function asksForTheBest({ constraints, top }) {
  return constraints.length === 0 && top === 1;
}

/**
 * The outputs that a result may give, and those that it must.
 * @param {Question} question
 * @returns {ResultShape}
 */
export function resultShape({ outputs, objective, constraints }) {
  const needed = [objective, ...constraints.map(({ output }) => output)];
  const required = outputs.map(({ name }) => name).filter((name) => needed.includes(name));
  return { outputs, required };
}

/** @param {Output} output */
export function outputLabel({ name, unit }) {
  return unit ? `${name} (${unit})` : name;
}

/**
 * The title of a column or axis that holds an output's means.
 * @param {Question} question
 * @param {Output} output
 */
export function meanLabel({ outputs }, output) {
  const noun = output.type === "binary" ? "Rate" : "Mean";
  if (isUnnamed(outputs)) return output.unit ? `${noun} (${output.unit})` : noun;
  return `${noun}${output.type === "binary" ? " of" : ""} ${outputLabel(output)}`;
}

/** @param {Question} question @param {Design} design @param {string} output @returns {Estimate} */
export function estimateOf(question, design, output) {
  if (output === mainOutput(question).name) return design;
  return design.outputs?.[output] ?? NO_ESTIMATE;
}

/**
 * A constraint's bounds, each with the side on which a mean must lie.
 * @param {Constraint} constraint
 */
export function boundsOf({ min, max }) {
  /** @type {{side: "min" | "max", value: number}[]} */
  const bounds = [];
  if (typeof min === "number") bounds.push({ side: "min", value: min });
  if (typeof max === "number") bounds.push({ side: "max", value: max });
  return bounds;
}

/** @param {number} value @param {string | null | undefined} unit */
function withUnit(value, unit) {
  if (!unit) return String(value);
  return unit === "%" ? `${value}%` : `${value} ${unit}`;
}

/**
 * @param {"min" | "max"} side
 * @param {number} margin
 * @param {string | null | undefined} unit
 * @param {string} control
 */
function relativeBound(side, margin, unit, control) {
  const amount = withUnit(Math.abs(margin), unit);
  const wrongWay = side === "min" ? "below" : "above";
  if (margin === 0) return `is not ${wrongWay} ${control}`;
  const mustImprove = side === "min" ? margin > 0 : margin < 0;
  if (mustImprove) return `beats ${control} by ${amount}`;
  return `is at most ${amount} ${wrongWay} ${control}`;
}

/**
 * What a design must do, to follow "that": "beats placebo by 0.45".
 * @param {Question} question
 * @param {Constraint} constraint
 */
export function requirement(question, constraint) {
  const { name, unit, type } = outputNamed(question, constraint.output);
  const unnamed = isUnnamed(question.outputs);
  const average = type === "binary" ? "a rate" : "a mean";
  return boundsOf(constraint).map(({ side, value }) => {
    if (constraint.versus) {
      const where = question.outputs.length > 1 ? ` in ${name}` : "";
      return relativeBound(side, value, unit, constraint.versus) + where;
    }
    const amount = withUnit(value, unit);
    const limit = `${side === "min" ? "at least" : "at most"} ${amount}`;
    if (unnamed) return `has ${average} of ${limit}`;
    return type === "binary" ? `has a rate of ${name} of ${limit}` : `has ${name} ${limit}`;
  }).join(" and ");
}

/** @param {Status} status */
export function objectiveInWords(status) {
  const direction = status.goal === "max" ? "higher" : "lower";
  const param = objectiveParam(status);
  if (!param && isUnnamed(status.outputs)) return `${direction} is better`;
  return `${direction} ${param ?? mainOutput(status).name} is better`;
}
