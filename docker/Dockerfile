# From the top of the repository: docker build -f docker/Dockerfile -t ocbad .
ARG BASE=docker.io/library/debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY .ci .ci
RUN apt-get update && apt-get install -y --no-install-recommends make && .ci/packages build
COPY . .
RUN make install DESTDIR=/staged && strip /staged/usr/local/bin/*

FROM ${BASE}
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
        libcsv3 libexpat1 libjansson4 libmicrohttpd12 libpcre2-8-0 libsodium23 libsqlite3-0 libzip4 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin ocbad \
    && install -d -o ocbad -g ocbad -m 700 /data
COPY --from=build /staged/usr/local/bin/ /usr/local/bin/
COPY --from=build /usr/share/doc/libjs-chart.js/copyright /usr/share/doc/ocbad/copyright.chart.js
COPY docker/entrypoint.sh docker/healthcheck.sh /usr/local/libexec/

ENV OCBAD_DB=/data/ocbad.db OCBAD_LISTEN=0.0.0.0:8765
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8765
HEALTHCHECK --interval=10s --timeout=5s CMD ["/usr/local/libexec/healthcheck.sh"]
ENTRYPOINT ["/usr/local/libexec/entrypoint.sh"]
CMD ["ocbad"]
