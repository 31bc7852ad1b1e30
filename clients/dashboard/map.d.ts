// The parts of the daemon's replies that describe a study of many designs.

interface Param {
  name: string;
  numeric: boolean;
  count: number;
  values: unknown[] | null;
}

/** With `upto`, each place on the axis holds the values from `values[i]` to `upto[i]`. */
interface MapAxis {
  name: string;
  values: unknown[];
  upto: unknown[] | null;
}

/** Counts are summed over the cell's designs. The other figures are of its best one. */
interface MapCell {
  x: number;
  y: number;
  designs: number;
  n: number;
  design: string;
  mean: number | null;
  interval: Interval | null;
  p_feasible: number | null;
}

interface DesignMap {
  x: MapAxis;
  y: MapAxis | null;
  designs: number;
  leader: { design: string; x: number; y: number } | null;
  cells: MapCell[];
}

interface Status {
  waiting: number;
  doubt: {
    well_sampled_from: number;
    well_sampled: number;
    barely_sampled: number;
    p_barely_sampled: number;
    pcs_well_sampled: number | null;
  } | null;
  contenders: { count: number; designs: string[] } | null;
  suggested_indifference: number | null;
}
