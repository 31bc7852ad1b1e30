# A daemon and four workers that run a small study: docker compose -f docker/compose.yaml up --build
# For a study of your own, change farm/setup.sh, and the worker's image and command.

x-hardened: &hardened
  image: ocbad
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-client: &client
  <<: *hardened
  pull_policy: never
  environment:
    OCBA_URL: http://ocbad:8765
  healthcheck:
    disable: true

services:
  ocbad:
    <<: *hardened
    build:
      context: ..
      dockerfile: docker/Dockerfile
    ports: ["127.0.0.1:8765:8765"]
    volumes: ["studies:/data"]
    tmpfs: [/tmp]
    restart: unless-stopped

  # Creates the study and a worker's token, so that no worker sees the admin token.
  setup:
    <<: *client
    command: [/farm/setup.sh]
    volumes: ["studies:/daemon:ro", "worker-token:/data", "./farm:/farm:ro"]
    depends_on:
      ocbad:
        condition: service_healthy

  worker:
    <<: *client
    command: [ocba, work, staffing, --token-file, /data/worker-token, --,
              /farm/simulate.sh, "{nurses}", "{seed}"]
    volumes: ["worker-token:/data:ro", "./farm:/farm:ro"]
    tmpfs: [/tmp]
    deploy:
      replicas: 4
    restart: on-failure:3
    depends_on:
      setup:
        condition: service_completed_successfully

volumes:
  studies:
  worker-token:
