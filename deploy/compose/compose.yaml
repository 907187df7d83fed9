# Temporal on PostgreSQL, two workers and the console, for the dishes in ./site.yaml.
# It needs ./tokens.yaml and a folder ./pki that user 1000 may write, and POSTGRES_PASSWORD in the
# environment. The profiles `gateway` and `tango` add those two services.
name: dishflow

x-database: &database
  SQL_PLUGIN: postgres12
  SQL_HOST: postgres
  SQL_PORT: '5432'
  SQL_USER: temporal
  SQL_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}

x-dishflow: &dishflow
  build: { context: ../.., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  stop_grace_period: 20s
  environment: &environment
    TEMPORAL_ADDRESS: temporal:7233
    DISHFLOW_SITE: /etc/dishflow/site.yaml
    DISHFLOW_UI_URL: http://127.0.0.1:8233
    # For a site file that names it as a password.
    DISH_PASSWORD: ${DISH_PASSWORD:-}
    TANGO_HOST: ${TANGO_HOST:-}
  volumes:
    - ./site.yaml:/etc/dishflow/site.yaml:ro
    - ./pki:/etc/dishflow/pki
    - data:/data
  depends_on:
    namespace: { condition: service_completed_successfully }

services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --username, temporal, --host, 127.0.0.1]
      interval: 2s
      retries: 30

  schema:
    image: temporalio/admin-tools:1.32.0
    environment: *database
    entrypoint: [sh, -ec]
    command:
      - |
        for pair in temporal:temporal temporal_visibility:visibility; do
          export SQL_DATABASE=$${pair%:*}
          temporal-sql-tool create-database || true
          temporal-sql-tool setup-schema --version 0.0
          temporal-sql-tool update-schema --schema-dir /etc/temporal/schema/postgresql/v12/$${pair#*:}/versioned
        done
    depends_on:
      postgres: { condition: service_healthy }

  temporal:
    image: temporalio/server:1.32.0
    restart: unless-stopped
    environment:
      DB: postgres12
      DB_PORT: '5432'
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
      DYNAMIC_CONFIG_FILE_PATH: /etc/temporal/dishflow.yaml
    volumes:
      - ./temporal.yaml:/etc/temporal/dishflow.yaml:ro
    ports:
      - 127.0.0.1:7233:7233
    depends_on:
      schema: { condition: service_completed_successfully }

  namespace:
    image: temporalio/admin-tools:1.32.0
    environment: { TEMPORAL_ADDRESS: 'temporal:7233' }
    entrypoint: [sh, -c]
    command:
      - until temporal operator namespace describe -n default; do temporal operator namespace create -n default --retention 90d; sleep 2; done
    depends_on: [temporal]

  temporal-ui:
    image: temporalio/ui:2.54.1
    restart: unless-stopped
    environment: { TEMPORAL_ADDRESS: 'temporal:7233' }
    ports:
      - 127.0.0.1:8233:8080

  worker:
    <<: *dishflow
    command: [worker, --metrics, '0.0.0.0:9464']
    deploy: { replicas: 2 }

  console:
    <<: *dishflow
    command: [serve, --host, 0.0.0.0, --tokens, /run/secrets/tokens]
    secrets: [tokens]
    ports:
      - 127.0.0.1:8234:8234

  # The site file gives its devices the endpoint opc.tcp://gateway:4841, with security and credentials.
  gateway:
    <<: *dishflow
    profiles: [gateway]
    command: [gateway, --host, 0.0.0.0]
    depends_on: {}
    ports:
      - 127.0.0.1:4841:4841

  # Tango clients connect to ports of its own choosing, so it is on the host's network.
  tango:
    <<: *dishflow
    profiles: [tango]
    command: [tango, --host, '${TANGO_ADDRESS:-127.0.0.1}']
    network_mode: host
    extra_hosts: ['gateway:127.0.0.1']
    environment:
      <<: *environment
      TEMPORAL_ADDRESS: 127.0.0.1:7233

secrets:
  tokens: { file: ./tokens.yaml }

volumes:
  database:
  data:
