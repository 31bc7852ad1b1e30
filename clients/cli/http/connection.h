/* The inside of a client, for connection.c and exchange.c. */
#ifndef CLI_HTTP_CONNECTION_H
#define CLI_HTTP_CONNECTION_H

#include "cli/http/client.h"
#include "cli/http/end_mark.h"
#include "cli/http/private_daemon.h"

#include <curl/curl.h>

/* The request in flight, and as much of its reply as has come. */
struct exchange {
    struct curl_slist *headers; /* NULL between exchanges */
    struct buffer sent, received;
    FILE *sink;
    struct end_mark end_mark; /* of what goes to the sink */
    bool sink_used, is_damaged;
    int write_error;
    time_t date;
    CURLcode outcome;
};

struct client {
    CURL *curl;
    CURLM *multi;
    char *url, *token;
    bool has_ca_file;
    struct private_daemon daemon; /* with --db */
    char error[CURL_ERROR_SIZE];
    struct exchange exchange;
    bool got_damaged_copy;
};

/* Ends the exchange in hand, if there is one. */
void exchange_drop(struct client *client);

#endif
