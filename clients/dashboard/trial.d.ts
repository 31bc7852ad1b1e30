// The parts of the daemon's replies that only a trial has.

/** Each factor's levels. Those of `site` come from the enrolments, so its list is empty. */
type Strata = Record<string, string[]>;

interface Me {
  trial?: {
    blinded: boolean;
    enrolment: "open" | "paused" | "closed";
    locked: boolean;
    strata: Strata | null;
    outputs: (Output & { required: boolean })[];
  } | null;
}

interface Status {
  ended: boolean;
  locked: boolean;
  outcome_days: number | null;
  strata: Strata | null;
  looks: number[] | null;
  futility: { margin: number; probability: number } | null;
  trial: TrialProgress | null;
}

interface TrialProgress {
  enrolled: number;
  missing: number;
  unblindings: number;
  outcomes_after_unblinding: number;
  looks_taken: number;
  next_look: number | null;
  stopped: { reason: string; observed: number } | null;
}

interface Design {
  min_share?: number | null;
}

interface Subject {
  strata?: Record<string, string> | null;
  outcome_after_unblinding?: boolean;
}

interface Code {
  closed?: boolean;
}

interface EnrolmentGroup {
  factor?: string;
  name: string | null;
  enrolled: number;
  observed: number;
  pending: number;
  missing: number;
  void: number;
  designs: number[];
}

interface ReportEntry extends Omit<AuditEntry, "detail" | "hash"> {
  detail: Record<string, any>;
}

interface TrialReport {
  status: Status;
  enrolment: {
    total: EnrolmentGroup;
    by_design: EnrolmentGroup[];
    by_site: EnrolmentGroup[];
    by_stratum: EnrolmentGroup[];
  };
  missing: { subject: string; site: string | null; design: string; reason: string }[];
  unblindings: ReportEntry[];
  corrections: ReportEntry[];
  looks: ReportEntry[];
  changes: ReportEntry[];
  outcomes_after_unblinding: string[];
  truncated: boolean;
  head: { entries: number; hash: string };
}
