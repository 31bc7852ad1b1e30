/* Parses, checks and keeps the certificate and its key. */
#include "http/connections/certificate.h"

#include "common/base/memory.h"
#include "log/log.h"

#include <gnutls/x509.h>
#include <stdlib.h>

enum { LONGEST_CHAIN = 16 };
#define DAY_MS INT64_C(86400000)
#define NOTICE_MS (14 * DAY_MS)

struct certificate {
    gnutls_pcert_st chain[LONGEST_CHAIN];
    unsigned length;
    gnutls_privkey_t key;
    int64_t expires_at, next_warning_at;
    /* Connections keep pointing at the one that they began with, so it is never freed early. */
    struct certificate *replaced;
};

static struct certificate *current;

static gnutls_datum_t datum_of(const char *text)
{
    return (gnutls_datum_t){(unsigned char *)text, (unsigned)strlen(text)};
}

/* Each of these returns a code of GnuTLS's, which is negative for a failure. */

static int check_they_belong_together(const gnutls_datum_t *chain, const gnutls_datum_t *key)
{
    gnutls_certificate_credentials_t pair;
    int code = gnutls_certificate_allocate_credentials(&pair);
    if (code < 0)
        return code;
    code = gnutls_certificate_set_x509_key_mem(pair, chain, key, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(pair);
    return code;
}

static int read_chain(struct certificate *certificate, const gnutls_datum_t *text)
{
    unsigned length = LONGEST_CHAIN;
    int code = gnutls_pcert_list_import_x509_raw(certificate->chain, &length, text,
                                                 GNUTLS_X509_FMT_PEM, GNUTLS_X509_CRT_LIST_SORT);
    certificate->length = code < 0 ? 0 : length;
    certificate->expires_at = INT64_MAX;
    for (unsigned i = 0; i < certificate->length; i++) {
        gnutls_x509_crt_t parsed;
        code = gnutls_pcert_export_x509(&certificate->chain[i], &parsed);
        if (code < 0)
            break;
        int64_t expires_at = (int64_t)gnutls_x509_crt_get_expiration_time(parsed) * 1000;
        if (expires_at < certificate->expires_at)
            certificate->expires_at = expires_at;
        gnutls_x509_crt_deinit(parsed);
    }
    return code;
}

static int read_key(struct certificate *certificate, const gnutls_datum_t *text)
{
    int code = gnutls_privkey_init(&certificate->key);
    if (code < 0)
        return code;
    return gnutls_privkey_import_x509_raw(certificate->key, text, GNUTLS_X509_FMT_PEM, NULL, 0);
}

static void free_certificate(struct certificate *certificate)
{
    for (unsigned i = 0; i < certificate->length; i++)
        gnutls_pcert_deinit(&certificate->chain[i]);
    if (certificate->key)
        gnutls_privkey_deinit(certificate->key);
    free(certificate);
}

bool certificate_load(const char *chain, const char *key, struct buffer *why)
{
    struct certificate *loaded = allocate(1, sizeof *loaded);
    gnutls_datum_t chain_text = datum_of(chain), key_text = datum_of(key);
    int code = check_they_belong_together(&chain_text, &key_text);
    if (code >= 0)
        code = read_chain(loaded, &chain_text);
    if (code >= 0)
        code = read_key(loaded, &key_text);
    if (code < 0) {
        buffer_printf(why,
                      "%s Check that --tls-cert and --tls-key are PEM files that belong together",
                      gnutls_strerror(code));
        free_certificate(loaded);
        return false;
    }
    loaded->replaced = current;
    current = loaded;
    return true;
}

int64_t certificate_expires_at(void)
{
    return current ? current->expires_at : 0;
}

void certificate_check_expiry(int64_t wall)
{
    if (!current || wall < current->expires_at - NOTICE_MS || wall < current->next_warning_at)
        return;
    bool expired = wall >= current->expires_at;
    current->next_warning_at = wall + DAY_MS;
    if (!expired && current->expires_at < current->next_warning_at)
        current->next_warning_at = current->expires_at;
    struct buffer expiry = {0};
    buffer_time(&expiry, current->expires_at);
    LOG_WARNING(expired ? "certificate_expired" : "certificate_expiring",
                {"expires_at", expiry.data}, {"advice", "renew it, and send the daemon SIGHUP"});
    buffer_free(&expiry);
}

int certificate_supply(gnutls_session_t session, const gnutls_datum_t *authorities,
                       int authority_count, const gnutls_pk_algorithm_t *algorithms,
                       int algorithm_count, gnutls_pcert_st **chain, unsigned *length,
                       gnutls_privkey_t *key)
{
    (void)session, (void)authorities, (void)authority_count;
    (void)algorithms, (void)algorithm_count;
    *chain = current->chain;
    *length = current->length;
    *key = current->key;
    return 0;
}

void certificate_unload(void)
{
    while (current) {
        struct certificate *replaced = current->replaced;
        free_certificate(current);
        current = replaced;
    }
}
