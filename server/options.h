/* The daemon's flags and their OCBAD_* variables. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "engine/backups.h"

struct options {
    const char *db, *listen;
    const char *admin_token_file, *tls_cert, *tls_key; /* or NULL */
    int64_t max_connections, request_seconds;
    struct backup_plan backups;
    const char *check, *restore; /* a file to work on in place of serving; or NULL */
};

/* Exits after --help or --version, and with status 2 after a mistake. */
struct options options_read(int count, char **arguments);

#endif
