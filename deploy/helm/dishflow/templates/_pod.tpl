{{/* The parts of a pod that all the services share. */}}
{{- define "dishflow.container" -}}
image: "{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}"
env:
  - { name: TEMPORAL_ADDRESS, value: {{ .Values.temporal.address | quote }} }
  - { name: TEMPORAL_NAMESPACE, value: {{ .Values.temporal.namespace | quote }} }
  - { name: DISHFLOW_UI_URL, value: {{ .Values.temporal.uiUrl | quote }} }
  - { name: DISHFLOW_STORE, value: {{ .Values.store | quote }} }
  - { name: DISHFLOW_SITE, value: /etc/dishflow/site.yaml }
  - { name: TANGO_HOST, value: {{ .Values.tango.database | quote }} }
  - { name: POD_IP, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
{{- with .Values.secrets.environment }}
envFrom:
  - secretRef: { name: {{ . | quote }} }
{{- end }}
securityContext:
  runAsNonRoot: true
  readOnlyRootFilesystem: true
  allowPrivilegeEscalation: false
  capabilities: { drop: [ALL] }
volumeMounts:
  - { name: settings, mountPath: /etc/dishflow, readOnly: true }
{{- end }}

{{- define "dishflow.sources" -}}
- configMap: { name: {{ .Release.Name }}-site }
{{- with .Values.secrets.pki }}
{{ toYaml . }}
{{- end }}
{{- end }}
