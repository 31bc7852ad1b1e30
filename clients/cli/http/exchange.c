/* One request and its reply. */
#include "cli/args/rewording.h"
#include "cli/http/connection.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>

enum { LARGEST_REPLY = 1 << 28, LONGEST_WAIT_SECONDS = 60 };

static size_t take_body(char *bytes, size_t size, size_t count, void *context)
{
    struct client *client = context;
    struct exchange *exchange = &client->exchange;
    long status = 0;
    size_t length = size * count;
    curl_easy_getinfo(client->curl, CURLINFO_RESPONSE_CODE, &status);
    if (exchange->sink && status / 100 == 2) {
        exchange->sink_used = true;
        if (!end_mark_pass_on(&exchange->end_mark, bytes, length, exchange->sink))
            exchange->write_error = errno;
    } else if (exchange->received.length + length > LARGEST_REPLY) {
        exchange->write_error = EFBIG;
    } else {
        buffer_add(&exchange->received, bytes, length);
    }
    return exchange->write_error ? 0 : length;
}

static size_t take_header(char *bytes, size_t size, size_t count, void *context)
{
    struct exchange *exchange = context;
    char line[64] = "";
    if (size * count < sizeof line)
        memcpy(line, bytes, size * count);
    if (!strncasecmp(line, "Date:", 5))
        exchange->date = curl_getdate(line + 5, NULL);
    if (!strncasecmp(line, "Ocba-Damaged:", 13))
        exchange->is_damaged = true;
    if (exchange->sink)
        end_mark_see_header(&exchange->end_mark, line);
    return size * count;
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

static void set_body(struct client *client, const struct request *request)
{
    struct exchange *exchange = &client->exchange;
    if (!request->json && !request->body) {
        curl_easy_setopt(client->curl, CURLOPT_HTTPGET, 1L);
        return;
    }
    if (request->json)
        text_of_json(&exchange->sent, request->json);
    const char *type = request->content_type ? request->content_type : "application/json";
    exchange->headers = add_header(exchange->headers, "Content-Type: ", type);
    curl_easy_setopt(client->curl, CURLOPT_POSTFIELDS,
                     request->json ? exchange->sent.data : request->body);
    curl_easy_setopt(client->curl, CURLOPT_POSTFIELDSIZE_LARGE,
                     (curl_off_t)(request->json ? exchange->sent.length : request->length));
}

void client_start(struct client *client, const struct request *request)
{
    struct exchange *exchange = &client->exchange;
    *exchange = (struct exchange){.sink = request->sink, .date = -1};
    /* An empty Expect stops curl from waiting for leave to send a large body. */
    exchange->headers = must(curl_slist_append(NULL, "Expect:"));
    exchange->headers = add_header(exchange->headers, "Authorization: Bearer ", client->token);
    exchange->headers = add_header(exchange->headers, "Idempotency-Key: ", request->key);
    if (request->sink) {
        end_mark_begin(&exchange->end_mark);
        exchange->headers =
            add_header(exchange->headers, "Ocba-End-Mark: ", exchange->end_mark.text);
    }
    set_body(client, request);
    struct buffer url = {0};
    buffer_printf(&url, "%s%s", client->url, request->path);
    CURL *curl = client->curl;
    curl_easy_setopt(curl, CURLOPT_URL, url.data);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, exchange->headers);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)(1000 * request->timeout));
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take_body);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, client);
    curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, take_header);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, exchange);
    curl_multi_add_handle(client->multi, curl);
    buffer_free(&url);
}

bool client_wait(struct client *client, int fd, double seconds)
{
    struct curl_waitfd watched = {.fd = fd, .events = CURL_WAIT_POLLIN};
    int count, milliseconds = (int)ceil(1000 * fmin(fmax(seconds, 0), LONGEST_WAIT_SECONDS));
    curl_multi_poll(client->multi, &watched, fd >= 0, milliseconds, NULL);
    curl_multi_perform(client->multi, &count);
    const CURLMsg *ended = curl_multi_info_read(client->multi, &count);
    if (ended)
        client->exchange.outcome = ended->data.result;
    return ended != NULL;
}

void exchange_drop(struct client *client)
{
    struct exchange *exchange = &client->exchange;
    if (exchange->headers)
        curl_multi_remove_handle(client->multi, client->curl);
    curl_slist_free_all(exchange->headers);
    buffer_free(&exchange->sent);
    buffer_free(&exchange->received);
    *exchange = (struct exchange){0};
}

static void explain_no_reply(const struct client *client, CURLcode code, struct reply *reply)
{
    const char *advice = "";
    if (client->daemon.address)
        advice = ". The private daemon has ended: run the command again";
    else if (code == CURLE_COULDNT_CONNECT || code == CURLE_COULDNT_RESOLVE_HOST)
        advice = ". Start ocbad, or set OCBA_URL to its address. For a study that ocba run keeps "
                 "in a file, add --db FILE";
    else if (code == CURLE_PEER_FAILED_VERIFICATION && !client->has_ca_file)
        advice = ". To trust a certificate of your own, set OCBA_CA_FILE";
    else if (code == CURLE_GOT_NOTHING && !strncmp(client->url, "http:", 5))
        advice = ". If the daemon uses TLS, its address starts with https://";
    snprintf(reply->message, sizeof reply->message, "no reply from %s: %s%s", client->url,
             *client->error ? client->error : curl_easy_strerror(code), advice);
    reply->transient = code != CURLE_PEER_FAILED_VERIFICATION && code != CURLE_SSL_CACERT_BADFILE &&
                       code != CURLE_URL_MALFORMAT && code != CURLE_UNSUPPORTED_PROTOCOL;
}

/* As /observations/3/value does, and /values/wait does not. */
static bool points_into_a_list(const char *pointer)
{
    for (const char *slash = pointer; (slash = strchr(slash, '/')); slash++)
        if (isdigit((unsigned char)slash[1]))
            return true;
    return false;
}

static void explain_refusal(const struct client *client, struct reply *reply)
{
    const char *detail = field_text(reply->json, "detail");
    const char *pointer = field_text(reply->json, "pointer");
    struct buffer text = {0};
    if (!strcmp(field_text(reply->json, "code"), "not_found"))
        buffer_printf(&text, "%s has no such route: check OCBA_URL, and the names given",
                      client->url);
    else if (*detail)
        reword_for_command_line(&text, detail);
    else
        buffer_printf(&text, "%s gave HTTP status %ld and not a reply of ocbad", client->url,
                      reply->status);
    if (!strcmp(pointer, "/value") && strstr(detail, "Send values"))
        buffer_text(&text, " Give each as --value OUTPUT=X.");
    if (points_into_a_list(pointer) && !strchr(detail, '['))
        buffer_printf(&text, " (at %s)", pointer);
    if (reply->status == 401 && !*client->token)
        buffer_text(&text, " (set OCBA_TOKEN, or give --token-file)");
    snprintf(reply->message, sizeof reply->message, "%s", text.data);
    buffer_free(&text);
    reply->transient = reply->status == 408 || reply->status == 429 || reply->status >= 500;
}

static bool read_reply(const struct client *client, struct reply *reply)
{
    const struct buffer *body = &client->exchange.received;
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

static bool download_is_whole(struct exchange *exchange, struct reply *reply)
{
    const char *why_not =
        exchange->sink ? end_mark_finish(&exchange->end_mark, exchange->sink) : NULL;
    if (why_not)
        snprintf(reply->message, sizeof reply->message, "%s", why_not);
    return !why_not;
}

bool client_finish(struct client *client, struct reply *reply)
{
    struct exchange *exchange = &client->exchange;
    *reply = (struct reply){.date = exchange->date};
    client->got_damaged_copy = exchange->is_damaged;
    bool succeeded = false;
    if (exchange->write_error)
        snprintf(reply->message, sizeof reply->message, "cannot save the reply: %s",
                 strerror(exchange->write_error));
    else if (exchange->outcome != CURLE_OK)
        explain_no_reply(client, exchange->outcome, reply);
    else
        succeeded = read_reply(client, reply) && download_is_whole(exchange, reply);
    /* What a sink has taken cannot be taken back. */
    if (exchange->sink_used)
        reply->transient = false;
    exchange_drop(client);
    return succeeded;
}

bool client_got_damaged_copy(const struct client *client)
{
    return client->got_damaged_copy;
}

bool client_try(struct client *client, const struct request *request, struct reply *reply)
{
    client_start(client, request);
    while (!client_wait(client, -1, LONGEST_WAIT_SECONDS))
        continue;
    return client_finish(client, reply);
}
