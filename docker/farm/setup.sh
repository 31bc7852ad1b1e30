#!/bin/sh
# Run by compose.yaml before the workers start. Running it again changes nothing.
set -eu
umask 077

admin=/daemon/admin-token
ocba create staffing --goal min --budget 2000 --grid nurses=1:6 --token-file $admin
if [ ! -s /data/worker-token ]; then
    ocba token create --role worker --study staffing --label compose --token-file $admin \
        >/data/worker-token
fi
