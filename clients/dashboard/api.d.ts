// The parts of the daemon's replies that the dashboard reads. See schema/openapi.json.
//
// TypeScript merges interfaces that share a name. So question.d.ts, trial.d.ts and map.d.ts each
// add their own fields to Status, Design and others that begin here.

type Role =
  "admin" | "analyst" | "viewer" | "worker" | "site" | "monitor" | "pharmacist" | "dispenser";
type Kind = "simulation" | "trial";
type Params = Record<string, unknown>;
type Interval = [number, number];

interface Me {
  role: Role;
  study: string;
  site: string | null;
  label: string | null;
  access_control: boolean;
  version: string;
  blinded: boolean | null;
}

interface StudySummary {
  name: string;
  kind: Kind;
  goal: "max" | "min";
  state: "running" | "paused" | "draining" | "finished";
  finish_reason: "budget" | "pcs" | "confidence" | "futility" | "ended" | "no_open_designs" | null;
  budget: number;
  observed: number;
  pending: number;
  design_count: number;
  best: string | null;
  pcs: number | null;
  log10_pfs: number | null;
  damaged?: boolean;
  created_at: string;
}

interface Status extends StudySummary {
  uid: string;
  rule: string;
  n0: number;
  indifference: number;
  stop: { pcs?: number; confidence?: number; proven?: boolean } | null;
  prior: object | null;
  correlated_prior: object | null;
  seed: number | null;
  paused: boolean;
  blinded: boolean;
  failures: number;
  pcs_se: number | null;
  estimated_samples_to_stop: number | null;
  warnings: string[];
  designs: Design[];
}

interface Design {
  name: string;
  params: Params | null;
  state: "open" | "set_aside" | "closed";
  closed_reason: string | null;
  n: number;
  pending: number;
  mean: number | null;
  variance: number | null;
  interval: Interval | null;
  p_best: number | null;
  p_best_se: number | null;
  share: number | null;
  target_share: number | null;
}

interface HistoryPoint {
  observed: number;
  best: string | null;
  pcs: number | null;
  log10_pfs: number | null;
}

interface Lease {
  id: number;
  design: string;
  replication: number;
  attempt: number;
  state: string;
  worker: string | null;
  expires_at: string | null;
}

interface Failure {
  id: number;
  design: string;
  replication: number;
  attempt: number;
  worker: string | null;
  error: string | null;
  at: string;
}

interface Observation {
  id: number;
  design: string;
  value: number;
  n: number;
  replication: number | null;
  subject?: string | null;
  void: boolean;
  corrected: boolean;
  observed_at: string;
}

interface Subject {
  subject: string;
  site: string | null;
  design?: string;
  params?: Params | null;
  code: string | null;
  state: "pending" | "observed" | "missing" | "void";
  value: number | null;
  missing: string | null;
  overdue: boolean;
  unblinded: boolean;
  enrolled_at: string;
  due_at: string;
  observation?: number | null;
}

interface Code {
  code: string;
  site?: string | null;
  design: string;
  params: Params | null;
}

interface AuditEntry {
  id: number;
  at: string;
  actor: string;
  action: string;
  subject: string;
  reason: string;
  detail: string;
  hash: string;
}

interface Token {
  id: number;
  role: Role;
  study: string;
  site: string | null;
  label: string | null;
  created_at: string;
  revoked_at: string | null;
  expires_at: string | null;
  last_used_at: string | null;
  leases_only: boolean;
}

interface ImportReply {
  accepted: number;
  duplicates: number;
  missing: number;
  filtered: number;
}
