{{- $name := printf "%s-console" .Release.Name }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
spec:
  replicas: {{ .Values.console.replicas }}
  selector:
    matchLabels: { app: {{ $name }} }
  template:
    metadata:
      labels: { app: {{ $name }} }
      annotations:
        checksum/site: {{ sha256sum .Values.site }}
    spec:
      serviceAccountName: {{ .Values.serviceAccountName }}
      containers:
        - name: console
          args: [serve, --host, 0.0.0.0, --tokens, /etc/dishflow/tokens.yaml]
          {{- include "dishflow.container" . | nindent 10 }}
          ports:
            - { name: http, containerPort: 8234 }
          resources: {{ toJson .Values.console.resources }}
          readinessProbe:
            httpGet: { path: /ready, port: http }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /health, port: http }
            initialDelaySeconds: 30
            timeoutSeconds: 5
      volumes:
        - name: settings
          projected:
            sources:
              {{- include "dishflow.sources" . | nindent 14 }}
              - secret: { name: {{ .Values.secrets.tokens | quote }} }
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
spec:
  selector: { app: {{ $name }} }
  ports:
    - { name: http, port: 8234, targetPort: http }
