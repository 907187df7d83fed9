{{- range $queue, $placement := .Values.workers }}
{{- $name := printf "%s-worker-%s" $.Release.Name $queue }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
spec:
  {{- if not $.Values.autoscaling.enabled }}
  replicas: {{ $.Values.worker.replicas }}
  {{- end }}
  strategy: {{ toJson $.Values.worker.strategy }}
  selector:
    matchLabels: { app: {{ $name }} }
  template:
    metadata:
      labels: { app: {{ $name }} }
      annotations:
        checksum/site: {{ sha256sum $.Values.site }}
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      serviceAccountName: {{ $.Values.serviceAccountName }}
      terminationGracePeriodSeconds: 20
      nodeSelector: {{ toJson (default dict (default dict $placement).nodeSelector) }}
      containers:
        - name: worker
          args: [worker, --task-queue, {{ $queue | quote }}, --metrics, "0.0.0.0:9464"]
          {{- include "dishflow.container" $ | nindent 10 }}
          ports:
            - { name: metrics, containerPort: 9464 }
          resources: {{ toJson $.Values.worker.resources }}
          readinessProbe:
            httpGet: { path: /health, port: metrics }
            initialDelaySeconds: 10
          livenessProbe:
            httpGet: { path: /health, port: metrics }
            initialDelaySeconds: 30
            timeoutSeconds: 5
      volumes:
        - name: settings
          projected:
            sources:
              {{- include "dishflow.sources" $ | nindent 14 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: {{ $name }} }
{{- if $.Values.autoscaling.enabled }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ $name }}
spec:
  scaleTargetRef: { name: {{ $name }} }
  minReplicaCount: {{ $.Values.worker.replicas }}
  maxReplicaCount: {{ $.Values.autoscaling.maxReplicas }}
  triggers:
    - type: temporal
      metadata:
        endpoint: {{ $.Values.temporal.address | quote }}
        namespace: {{ $.Values.temporal.namespace | quote }}
        taskQueue: {{ $queue | quote }}
        queueTypes: workflow,activity
        targetQueueSize: {{ $.Values.autoscaling.backlogPerWorker | quote }}
      {{- with $.Values.autoscaling.authentication }}
      authenticationRef: { name: {{ . | quote }} }
      {{- end }}
{{- end }}
{{- end }}
