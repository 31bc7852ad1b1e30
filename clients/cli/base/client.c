/* The connection, and one exchange over it. */
#include "cli/base/client.h"

#include "base/memory.h"
#include "cli/base/input.h"
#include "cli/base/text.h"
#include "ocba.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { CONNECT_SECONDS = 10, SILENT_SECONDS = 600, LARGEST_TOKEN = 4096, LARGEST_REPLY = 1 << 28 };

#define DEFAULT_URL "http://127.0.0.1:8765"

const struct flag CONNECTION_FLAGS[] = {
    {"url", FLAG_TEXT, "URL", "the daemon (default: OCBA_URL, or " DEFAULT_URL ")"},
    {"token-file", FLAG_TEXT, "FILE", "a file that holds the token (default: OCBA_TOKEN holds it)"},
    {"ca-file", FLAG_TEXT, "FILE", "certificates to trust for https (default: OCBA_CA_FILE)"},
    {0},
};

const struct flag JSON_FLAGS[] = {
    {"json", FLAG_SWITCH, NULL, "print JSON"},
    {0},
};

struct client {
    CURL *curl;
    char *url, *token;
    char error[CURL_ERROR_SIZE];
};

struct download {
    CURL *curl;
    FILE *sink;
    struct buffer body;
    int write_error;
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

static size_t receive(char *bytes, size_t size, size_t count, void *context)
{
    struct download *download = context;
    long status = 0;
    size_t length = size * count;
    curl_easy_getinfo(download->curl, CURLINFO_RESPONSE_CODE, &status);
    if (download->sink && status / 100 == 2) {
        if (fwrite(bytes, 1, length, download->sink) != length)
            download->write_error = errno;
    } else if (download->body.length + length > LARGEST_REPLY) {
        download->write_error = EFBIG;
    } else {
        buffer_add(&download->body, bytes, length);
    }
    return download->write_error ? 0 : length;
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
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive);
    if (ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, ca_file);
}

struct client *client_open(const struct arguments *arguments)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
    struct client *client = allocate(1, sizeof *client);
    client->curl = must(curl_easy_init());
    configure(client, setting(arguments, "ca-file", "OCBA_CA_FILE"));
    const char *url = setting(arguments, "url", "OCBA_URL");
    if (set_url(client, url ? url : DEFAULT_URL) &&
        set_token(client, flag_text(arguments, "token-file")))
        return client;
    client_close(client);
    return NULL;
}

void client_close(struct client *client)
{
    if (!client)
        return;
    curl_easy_cleanup(client->curl);
    curl_global_cleanup();
    free(client->url);
    free(client->token);
    free(client);
}

const char *client_url(const struct client *client)
{
    return client->url;
}

static struct curl_slist *add_header(struct curl_slist *headers, const char *start,
                                     const char *value)
{
    if (!*value)
        return headers;
    struct buffer line = {0};
    buffer_printf(&line, "%s%s", start, value);
    headers = must(curl_slist_append(headers, line.data));
    buffer_free(&line);
    return headers;
}

static CURLcode exchange(struct client *client, const struct request *request,
                         struct download *download)
{
    CURL *curl = client->curl;
    struct buffer url = {0}, json = {0};
    buffer_printf(&url, "%s%s", client->url, request->path);
    if (request->json)
        text_of_json(&json, request->json);
    const char *body = request->json ? json.data : request->body;
    struct curl_slist *headers = must(curl_slist_append(NULL, "Expect:"));
    headers = add_header(headers, "Authorization: Bearer ", client->token);
    headers = add_header(headers, "Idempotency-Key: ", request->key);
    if (body) {
        const char *type = request->content_type ? request->content_type : "application/json";
        headers = add_header(headers, "Content-Type: ", type);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE,
                         (curl_off_t)(request->json ? json.length : request->length));
    } else {
        curl_easy_setopt(curl, CURLOPT_HTTPGET, 1L);
    }
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
    curl_easy_setopt(curl, CURLOPT_URL, url.data);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)(1000 * request->timeout));
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, download);
    CURLcode code = curl_easy_perform(curl);
    curl_slist_free_all(headers);
    buffer_free(&url);
    buffer_free(&json);
    return code;
}

static void explain_no_reply(const struct client *client, CURLcode code, struct reply *reply)
{
    const char *advice = "";
    if (code == CURLE_COULDNT_CONNECT || code == CURLE_COULDNT_RESOLVE_HOST)
        advice = ". Start ocbad, or set OCBA_URL to its address";
    else if (code == CURLE_PEER_FAILED_VERIFICATION)
        advice = ". To trust a certificate of your own, set OCBA_CA_FILE";
    else if (code == CURLE_GOT_NOTHING && !strncmp(client->url, "http:", 5))
        advice = ". If the daemon uses TLS, its address starts with https://";
    snprintf(reply->message, sizeof reply->message, "no reply from %s: %s%s", client->url,
             *client->error ? client->error : curl_easy_strerror(code), advice);
    reply->transient = code != CURLE_PEER_FAILED_VERIFICATION && code != CURLE_SSL_CACERT_BADFILE &&
                       code != CURLE_URL_MALFORMAT && code != CURLE_UNSUPPORTED_PROTOCOL;
}

static void explain_refusal(const struct client *client, struct reply *reply)
{
    const char *detail = field_text(reply->json, "detail");
    const char *pointer = field_text(reply->json, "pointer");
    struct buffer text = {0};
    if (*detail)
        buffer_text(&text, detail);
    else
        buffer_printf(&text, "%s gave HTTP status %ld and not a reply of ocbad", client->url,
                      reply->status);
    if (*pointer && !strstr(detail, pointer + 1))
        buffer_printf(&text, " (field %s)", pointer + 1);
    if (reply->status == 401 && !*client->token)
        buffer_text(&text, " (set OCBA_TOKEN, or give --token-file)");
    snprintf(reply->message, sizeof reply->message, "%s", text.data);
    buffer_free(&text);
    reply->transient = reply->status == 408 || reply->status == 429 || reply->status >= 500;
}

static bool read_reply(const struct client *client, const struct buffer *body, struct reply *reply)
{
    curl_off_t retry_after = 0;
    curl_easy_getinfo(client->curl, CURLINFO_RESPONSE_CODE, &reply->status);
    curl_easy_getinfo(client->curl, CURLINFO_RETRY_AFTER, &retry_after);
    reply->retry_after = (double)retry_after;
    reply->json = body->length ? json_loadb(body->data, body->length, 0, NULL) : json_object();
    if (reply->status / 100 == 2 && json_is_object(reply->json))
        return true;
    explain_refusal(client, reply);
    return false;
}

bool client_try(struct client *client, const struct request *request, struct reply *reply)
{
    struct download download = {.curl = client->curl, .sink = request->sink};
    *reply = (struct reply){0};
    CURLcode code = exchange(client, request, &download);
    bool succeeded = false;
    if (download.write_error)
        snprintf(reply->message, sizeof reply->message, "cannot save the reply: %s",
                 strerror(download.write_error));
    else if (code != CURLE_OK)
        explain_no_reply(client, code, reply);
    else
        succeeded = read_reply(client, &download.body, reply);
    curl_off_t received = 0;
    curl_easy_getinfo(client->curl, CURLINFO_SIZE_DOWNLOAD_T, &received);
    /* What a sink has taken cannot be taken back. */
    if (request->sink && received && !download.body.length)
        reply->transient = false;
    buffer_free(&download.body);
    return succeeded;
}
