// The parts of the daemon's replies that tell what a study asks, and the answer so far.

interface Output {
  name: string;
  type: "number" | "binary";
  unit?: string | null;
  low?: number | null;
  high?: number | null;
}

interface Constraint {
  output: string;
  min?: number | null;
  max?: number | null;
  tolerance: number;
  versus?: string | null;
  close_at?: number | null;
}

interface Question {
  outputs: Output[];
  objective: string | { param: string };
  constraints: Constraint[];
}

interface Estimate {
  mean: number | null;
  variance: number | null;
  interval: Interval | null;
}

interface Comparison {
  output: string;
  difference: number | null;
  interval: Interval | null;
  p_better: number | null;
}

interface StudySummary {
  selected: string[];
  pcs_is_bound?: boolean;
}

interface Status extends Question {
  top: number;
  control: string | null;
  common_seeds: boolean;
  pairing: { saving: number | null } | null;
}

interface Design {
  outputs?: Record<string, Estimate>;
  p_feasible?: number | null;
  versus_control?: Comparison | null;
}

/** A result by output. One that was not reported is null or absent. */
type Results = Record<string, number | null>;

interface ResultShape {
  outputs: Output[];
  required: string[];
}

interface Observation {
  values?: Results | null;
}

interface Subject {
  values?: Results | null;
}
