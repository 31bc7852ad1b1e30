# Example alerts for Prometheus. docs/operations.md says what to do about them. They expect the
# scrape job to be named ocbad.
groups:
  - name: ocbad
    rules:
      - alert: OcbadDown
        expr: up{job="ocbad"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "ocbad does not answer. Workers keep their results for an hour."}
      - alert: OcbadCannotWrite
        expr: increase(ocbad_commit_failures_total[5m]) > 0
        labels: {severity: critical}
        annotations: {summary: "Writes are refused. /readyz and the log give the cause."}
      - alert: OcbadCorrupt
        expr: ocbad_corruptions_total > 0
        labels: {severity: critical}
        annotations: {summary: "The database is corrupt. Run ocbad --check."}
      - alert: OcbadDiskLow
        expr: ocbad_disk_free_bytes < ocbad_database_bytes + 500e6
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "The disk has little more room than one backup takes."}
      - alert: OcbadLogGrowing
        expr: ocbad_wal_bytes > 128e6
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "A long read is making the write-ahead log grow."}
      - alert: OcbadSlowWrites
        expr: >
          histogram_quantile(0.99,
            rate(ocbad_request_duration_seconds_bucket{kind="write"}[10m])) > 1
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "One write in a hundred takes over a second."}
      - alert: OcbadBackupFailing
        expr: increase(ocbad_backup_failures_total[30m]) > 0
        labels: {severity: warning}
        annotations: {summary: "A scheduled backup failed. See backup_failed in the log."}
      - alert: OcbadBackupOld
        expr: time() - ocbad_last_backup_timestamp_seconds > 26 * 3600
        for: 1h
        labels: {severity: warning}
        annotations: {summary: "The daemon knows of no backup in the last day."}
      - alert: OcbadCertificateExpiring
        expr: ocbad_certificate_expiry_timestamp_seconds - time() < 14 * 86400
        labels: {severity: warning}
        annotations: {summary: "Renew the certificate, and send the daemon SIGHUP."}
