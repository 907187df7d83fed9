image: { repository: dishflow, tag: '' }

temporal:
  address: temporal-frontend:7233
  namespace: default
  # For links from the console.
  uiUrl: ''

# The site file, as YAML. Give it with --set-file site=site.yaml.
site: ''
# Workers on different machines share tables through S3.
store: s3://dishflow-tables
serviceAccountName: default

# Existing Secrets.
secrets:
  # Its keys become environment variables: TEMPORAL_API_KEY, and the passwords that the site file names.
  environment: ''
  # Has the key tokens.yaml.
  tokens: dishflow-tokens
  # A projected volume's sources, for the site file's pki folder, /etc/dishflow/pki. It is read-only,
  # so it must have pki/client.pem, pki/trusted/ and, for a gateway, pki/gateway.pem.
  pki: []

# A Deployment for each task queue that the site file names.
workers:
  dishflow:
    nodeSelector: {}

worker:
  # Two, so that a Stow never waits for a pod to start.
  replicas: 2
  # Workers of two releases must never run together. RollingUpdate is only for changes within one.
  strategy: { type: Recreate }
  resources:
    requests: { cpu: '1', memory: 1Gi }
    limits: { cpu: '2', memory: 2Gi }

# On the task queue's backlog. Needs KEDA 2.17 or later.
autoscaling:
  enabled: false
  # Each worker holds a session with every controller, and a PLC allows few.
  maxReplicas: 4
  backlogPerWorker: 50
  # The name of a KEDA TriggerAuthentication, where Temporal needs a key or TLS.
  authentication: ''

console:
  replicas: 1
  resources:
    requests: { cpu: 250m, memory: 512Mi }
    limits: { cpu: '1', memory: 1Gi }

# The site file gives its devices the endpoint opc.tcp://RELEASE-gateway:4841, with security and credentials.
gateway:
  enabled: false
  port: 4841
  resources:
    requests: { cpu: 500m, memory: 512Mi }
    limits: { cpu: '2', memory: 2Gi }

# The front that stands in for Dish.LMC. Whoever can reach its pod can move the dishes.
tango:
  enabled: false
  # TANGO_HOST, for the front and the gateway.
  database: ''
  release: new
  resources:
    requests: { cpu: 500m, memory: 512Mi }
    limits: { cpu: '2', memory: 2Gi }
