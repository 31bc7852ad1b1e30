#!/bin/sh
# Asks the daemon in this container for /healthz, at the port and scheme that its variables give.
set -eu

scheme=http
[ -z "${OCBAD_TLS_CERT:-}" ] || scheme=https
# The certificate names the service, not loopback, and no secret is sent.
exec curl --fail --silent --show-error --insecure --noproxy '*' --max-time 4 \
    "$scheme://127.0.0.1:${OCBAD_LISTEN##*:}/healthz"
