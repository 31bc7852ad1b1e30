/* ocbad: reads its options, opens the database, and serves until it is told to stop. */
#include "http/connections/certificate.h"
#include "http/connections/listening_socket.h"
#include "http/server.h"
#include "log/log.h"
#include "log/output.h"
#include "maintenance.h"
#include "options.h"
#include "private/private.h"
#include "secrets.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OWN_DESCRIPTORS = 128 };

static _Noreturn void __attribute__((format(printf, 1, 2))) give_up(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    log_output_flush();
    fputs("ocbad: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs(".\n", stderr);
    va_end(arguments);
    _exit(EXIT_FAILURE);
}

static int open_listener(const struct options *options, bool controlled)
{
    struct address address;
    struct buffer why = {0};
    if (!address_parse(options->listen, &address, &why))
        give_up("cannot listen on %s: %s", options->listen, why.data);
    if (!address_is_loopback(&address) && !controlled)
        give_up("will not listen on %s without an admin token, because anyone who could reach it "
                "could change every study. Make one with `openssl rand -hex 24 > admin.token` and "
                "add --admin-token-file admin.token",
                options->listen);
    if (!address_is_loopback(&address) && !options->tls_cert)
        LOG_WARNING("no_tls", {"advice", "tokens travel in the clear: use --tls-cert or a proxy"});
    int fd = listening_socket_open(&address);
    if (fd < 0)
        give_up("cannot listen on %s: %s", options->listen, strerror(errno));
    return fd;
}

/* As many of those wanted as leave the database its own descriptors. */
static int64_t make_room_for_connections(int64_t wanted)
{
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    rlim_t needed = (rlim_t)wanted + OWN_DESCRIPTORS;
    if (files.rlim_cur < needed) {
        files.rlim_cur = needed < files.rlim_max ? needed : files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
        getrlimit(RLIMIT_NOFILE, &files);
    }
    if (files.rlim_cur >= needed)
        return wanted;
    int64_t room = (int64_t)files.rlim_cur;
    room -= room > 2 * OWN_DESCRIPTORS ? OWN_DESCRIPTORS : room / 2;
    LOG_WARNING("few_descriptors", {"max_connections", .number = room},
                {"advice", "raise ulimit -n"});
    return room;
}

/* Call it before any thread starts. Returns a descriptor from which signals can be read. */
static int prepare_process(void)
{
    umask(077); /* the database may hold a blinded trial */
    /* Large blocks go back to the system when freed, and threads reserve little address space. */
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 4 << 20);
    mallopt(M_ARENA_MAX, 3);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit is then a full disk like any other */
    sigset_t handled;
    sigemptyset(&handled);
    sigaddset(&handled, SIGTERM);
    sigaddset(&handled, SIGINT);
    sigaddset(&handled, SIGHUP);
    sigprocmask(SIG_BLOCK, &handled, NULL);
    log_output_start();
    int fd = signalfd(-1, &handled, SFD_CLOEXEC);
    if (fd < 0 || sodium_init() < 0)
        give_up("cannot start: %s", strerror(errno));
    return fd;
}

static void announce(const struct server *server, const struct options *options)
{
    struct buffer url = {0};
    buffer_text(&url, server->uses_tls ? "https://" : "http://");
    listening_socket_describe(server->listener, &url);
    printf("listening on %s\n", url.data);
    fflush(stdout);
    LOG_INFO("started", {"version", OCBA_VERSION}, {"url", url.data}, {"db", options->db},
             {"access_control", server->service->has_admin_token ? "on" : "off"});
    buffer_free(&url);
}

static bool signal_asks_for_reload(int signal_fd)
{
    struct signalfd_siginfo signal;
    return read(signal_fd, &signal, sizeof signal) == sizeof signal && signal.ssi_signo == SIGHUP;
}

static int serve(const struct options *options)
{
    static struct service service;
    int signal_fd = prepare_process();
    struct buffer why = {0};
    char *token;
    if (!secrets_read_admin_token(options, &token, &why))
        give_up("%s", why.data);
    if (!secrets_load_certificate(options, &why))
        give_up("cannot serve HTTPS: %s", why.data);
    struct server server = {
        .service = &service,
        .max_connections = make_room_for_connections(options->max_connections),
        .listener = open_listener(options, token != NULL),
        .uses_tls = options->tls_cert != NULL,
        .request_seconds = options->request_seconds,
    };
    if (!service_start(&service, options->db, token, &why))
        give_up("cannot use %s: %s", options->db, why.data);
    free(token);
    struct engine *engine = &service.engine;
    if (!backups_start(&engine->backups, options->backups, options->db, service.front_store,
                       &why)) {
        service_stop(&service);
        give_up("cannot keep backups in %s: %s", options->backups.folder, why.data);
    }
    if (!server_start(&server))
        give_up("cannot start the HTTP server");
    announce(&server, options);
    for (;;) {
        server_run(&server, signal_fd);
        if (!signal_asks_for_reload(signal_fd))
            break;
        secrets_reload(options, &service);
    }
    server_stop(&server);
    service_stop(&service);
    certificate_unload();
    log_report_repeats(INT64_MAX);
    LOG_INFO("stopped", {"commits", .number = engine->writer.commits});
    log_output_flush();
    return EXIT_SUCCESS;
}

int main(int count, char **arguments)
{
    if (private_is_asked_for(count, arguments))
        return private_main(arguments);
    struct options options = options_read(count, arguments);
    if (options.check)
        return maintenance_check(options.check);
    if (options.restore)
        return maintenance_restore(options.restore, options.db);
    return serve(&options);
}
