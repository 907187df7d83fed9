apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ .Release.Name }}-site
data:
  site.yaml: {{ required "give the site file with --set-file site=FILE" .Values.site | quote }}
