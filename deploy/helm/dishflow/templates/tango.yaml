{{- range $role, $service := dict "gateway" .Values.gateway "tango" .Values.tango }}
{{- if $service.enabled }}
{{- $name := printf "%s-%s" $.Release.Name $role }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
spec:
  # Two fronts cannot serve one device, and two gateways would not know each other's configurations.
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: {{ $name }} }
  template:
    metadata:
      labels: { app: {{ $name }} }
      annotations:
        checksum/site: {{ sha256sum $.Values.site }}
    spec:
      serviceAccountName: {{ $.Values.serviceAccountName }}
      containers:
        - name: {{ $role }}
          {{- if eq $role "tango" }}
          args: [tango, --host, "$(POD_IP)", --release, {{ $service.release | quote }}]
          {{- else }}
          args: [gateway, --host, 0.0.0.0]
          ports:
            - { name: opcua, containerPort: {{ $service.port }} }
          readinessProbe:
            tcpSocket: { port: opcua }
          {{- end }}
          {{- include "dishflow.container" $ | nindent 10 }}
          resources: {{ toJson $service.resources }}
      volumes:
        - name: settings
          projected:
            sources:
              {{- include "dishflow.sources" $ | nindent 14 }}
{{- if eq $role "gateway" }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
spec:
  selector: { app: {{ $name }} }
  ports:
    - { name: opcua, port: {{ $service.port }}, targetPort: opcua }
{{- end }}
{{- end }}
{{- end }}
