/* Where the daemon is and how to sign in, from flags and variables. */
#include "cli/http/connection.h"

#include "cli/args/input.h"
#include "cli/args/suggestion.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "common/spreadsheet/text/decode.h"
#include "ocba.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CONNECT_SECONDS = 10, SILENT_SECONDS = 600, LARGEST_TOKEN = 4096 };

#define DEFAULT_URL "http://127.0.0.1:8765"

const struct flag CONNECTION_FLAGS[] = {
    {"url", FLAG_TEXT, "URL", "the daemon (default: OCBA_URL, or " DEFAULT_URL ")"},
    {"token-file", FLAG_TEXT, "FILE", "a file that holds the token (default: OCBA_TOKEN holds it)"},
    {"ca-file", FLAG_TEXT, "FILE", "certificates to trust for https (default: OCBA_CA_FILE)"},
    {"db", FLAG_TEXT, "FILE", "use this database file, with no daemon to start or stop"},
    {0},
};

const struct flag JSON_FLAGS[] = {
    {"json", FLAG_SWITCH, NULL, "print JSON"},
    {0},
};

static const char *setting(const struct arguments *arguments, const char *flag, const char *name)
{
    const char *value = flag_given(arguments, flag) ? flag_text(arguments, flag) : getenv(name);
    return value && *value ? value : NULL;
}

static bool is_loopback(const char *host)
{
    struct in_addr address;
    if (inet_pton(AF_INET, host, &address) == 1)
        return ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
    return !strcasecmp(host, "localhost") || !strcmp(host, "[::1]");
}

static bool set_url(struct client *client, const char *url)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s%s", strstr(url, "://") ? "" : "http://", url);
    while (text.data[text.length - 1] == '/')
        text.data[--text.length] = '\0';
    client->url = buffer_take(&text);
    CURLU *parts = must(curl_url());
    char *host = NULL;
    bool valid = (!strncmp(client->url, "http://", 7) || !strncmp(client->url, "https://", 8)) &&
                 !strpbrk(client->url, "?#@") &&
                 !curl_url_set(parts, CURLUPART_URL, client->url, 0) &&
                 !curl_url_get(parts, CURLUPART_HOST, &host, 0);
    if (!valid)
        complain("the daemon's address must look like " DEFAULT_URL ": check --url or OCBA_URL");
    else if (is_loopback(host))
        curl_easy_setopt(client->curl, CURLOPT_PROXY, "");
    curl_free(host);
    curl_url_cleanup(parts);
    return valid;
}

static bool set_token(struct client *client, const char *path)
{
    struct buffer text = {0};
    const char *variable = getenv("OCBA_TOKEN");
    buffer_text(&text, !path && variable ? variable : "");
    bool valid = !path || read_file(path, LARGEST_TOKEN, &text);
    decode_marked(&text); /* if it fails, the text has bytes that are refused below */
    while (text.length && strchr(" \t\r\n", text.data[text.length - 1]))
        text.data[--text.length] = '\0';
    for (size_t i = 0; valid && i < text.length; i++)
        if ((unsigned char)text.data[i] < ' ') {
            complain("%s must hold the token alone, on one line", path ? path : "OCBA_TOKEN");
            valid = false;
        }
    client->token = buffer_take(&text);
    return valid;
}

static void configure(struct client *client, const char *ca_file)
{
    CURL *curl = client->curl;
    curl_easy_setopt(curl, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "ocba/" OCBA_VERSION);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_PATH_AS_IS, 1L); /* a subject may be called ".." */
    curl_easy_setopt(curl, CURLOPT_TCP_KEEPALIVE, 1L);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)SILENT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, client->error);
    client->has_ca_file = ca_file != NULL;
    if (ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, ca_file);
}

static struct client *client_new(const char *ca_file)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
    struct client *client = allocate(1, sizeof *client);
    client->curl = must(curl_easy_init());
    client->multi = must(curl_multi_init());
    configure(client, ca_file);
    return client;
}

static struct client *open_private(const char *file, bool copy)
{
    suggestion_clear_flags();
    suggestion_add_flag("db", file);
    struct client *client = client_new(NULL);
    if (private_daemon_start(&client->daemon, file, copy) &&
        set_url(client, field_text(client->daemon.address, "url"))) {
        client->token = copy_text(field_text(client->daemon.address, "token"));
        return client;
    }
    client_close(client);
    return NULL;
}

struct client *client_open_file(const char *file)
{
    return open_private(file, false);
}

/* Only a command that can make a study makes a file: for the others, a new name is a slip. */
static struct client *open_db(const struct arguments *arguments)
{
    const char *file = flag_text(arguments, "db");
    enum database_use use = arguments->command->database;
    if (flag_given(arguments, "url"))
        complain("give --db for a file or --url for a daemon, not both");
    else if (!*file || (use != MAKES_DATABASE && access(file, F_OK) != 0))
        complain("cannot use %s: %s", *file ? file : "an empty --db", strerror(ENOENT));
    else
        return open_private(file, use == READS_DATABASE);
    return NULL;
}

struct client *client_open(const struct arguments *arguments)
{
    if (flag_given(arguments, "db"))
        return open_db(arguments);
    suggestion_clear_flags();
    for (const struct flag *flag = CONNECTION_FLAGS; flag->name; flag++)
        if (flag_given(arguments, flag->name))
            suggestion_add_flag(flag->name, flag_text(arguments, flag->name));
    struct client *client = client_new(setting(arguments, "ca-file", "OCBA_CA_FILE"));
    const char *url = client_url_given(arguments);
    if (set_url(client, url ? url : DEFAULT_URL) &&
        set_token(client, flag_text(arguments, "token-file")))
        return client;
    client_close(client);
    return NULL;
}

const char *client_url_given(const struct arguments *arguments)
{
    return setting(arguments, "url", "OCBA_URL");
}

const char *client_url(const struct client *client)
{
    return client->url;
}

const char *client_private_token(const struct client *client)
{
    return client->daemon.address ? client->token : NULL;
}

bool client_started_daemon(const struct client *client)
{
    return json_is_false(json_object_get(client->daemon.address, "shared"));
}

void client_close(struct client *client)
{
    if (!client)
        return;
    exchange_drop(client);
    curl_easy_cleanup(client->curl);
    curl_multi_cleanup(client->multi);
    curl_global_cleanup();
    private_daemon_stop(&client->daemon);
    free(client->url);
    free(client->token);
    free(client);
}
