/* Reads the files that hold secrets, and hands them to those that use them. */
#include "secrets.h"

#include "common/base/memory.h"
#include "common/spreadsheet/text/decode.h"
#include "http/connections/certificate.h"
#include "log/log.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum { SHORTEST_TOKEN = 16, LARGEST_FILE = 1 << 20 };

/* Windows tools save text with a byte-order mark, and often in UTF-16. */
static char *read_file(const char *path, struct buffer *why)
{
    FILE *file = fopen(path, "re");
    struct buffer text = {0};
    buffer_grow(&text, LARGEST_FILE);
    text.length = file ? fread(text.data, 1, LARGEST_FILE, file) : 0;
    text.data[text.length] = '\0';
    if (!file || (!text.length && ferror(file))) {
        buffer_printf(why, "cannot read %s: %s", path, strerror(errno));
        buffer_free(&text);
    } else if (!decode_marked(&text)) {
        buffer_printf(why, "%s is not in the encoding that its byte-order mark names", path);
        buffer_free(&text);
    }
    if (file)
        fclose(file);
    return text.data;
}

/* Cuts off the white space after the token. */
static bool trim_token(char *token, struct buffer *why)
{
    size_t length = 0;
    while (token[length] > ' ' && token[length] <= '~')
        length++;
    const char *rest = token + length;
    if (length < SHORTEST_TOKEN || rest[strspn(rest, " \t\r\n")]) {
        buffer_printf(why,
                      "the admin token must be one word of at least %d ASCII characters. Make one "
                      "with: openssl rand -hex 24",
                      SHORTEST_TOKEN);
        return false;
    }
    token[length] = '\0';
    return true;
}

bool secrets_read_admin_token(const struct options *options, char **token, struct buffer *why)
{
    const char *variable = getenv("OCBAD_ADMIN_TOKEN");
    *token = NULL;
    if (options->admin_token_file)
        *token = read_file(options->admin_token_file, why);
    else if (variable && *variable)
        *token = copy_text(variable);
    else
        return true;
    return *token && trim_token(*token, why);
}

bool secrets_load_certificate(const struct options *options, struct buffer *why)
{
    if (!options->tls_cert)
        return true;
    char *chain = read_file(options->tls_cert, why);
    char *key = chain ? read_file(options->tls_key, why) : NULL;
    bool loaded = key && certificate_load(chain, key, why);
    free(chain);
    free(key);
    if (loaded)
        certificate_check_expiry(clock_now().wall);
    return loaded;
}

/* Each of these two returns a word for the log. */

static const char *report_failure(const char *what, struct buffer *why)
{
    LOG_ERROR("reload_failed", {"of", what}, {"error", why->data},
              {"advice", "the earlier one stays in use"});
    buffer_free(why);
    return "failed";
}

static const char *reload_certificate(const struct options *options)
{
    struct buffer why = {0};
    if (!options->tls_cert)
        return "none";
    return secrets_load_certificate(options, &why) ? "read" : report_failure("certificate", &why);
}

static const char *reload_admin_token(const struct options *options, struct service *service)
{
    if (!options->admin_token_file)
        return service->has_admin_token ? "same" : "none";
    struct buffer why = {0};
    char *token;
    bool read = secrets_read_admin_token(options, &token, &why);
    bool changed = read && service_change_admin_token(service, token);
    free(token);
    if (!read)
        return report_failure("admin_token", &why);
    return changed ? "changed" : "same";
}

void secrets_reload(const struct options *options, struct service *service)
{
    const char *certificate = reload_certificate(options);
    const char *admin_token = reload_admin_token(options, service);
    LOG_INFO("reloaded", {"certificate", certificate}, {"admin_token", admin_token});
}
