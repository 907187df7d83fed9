groups:
  - name: dishflow
    rules:
      - alert: DishflowNoWorker
        expr: max by (taskQueue) (dishflow_worker_up) == 0 or absent(dishflow_worker_up)
        for: 30s
        labels: { severity: page }
        annotations:
          summary: 'No worker serves {{ or $labels.taskQueue "any task queue" }}, so its dishes can be stowed only with "dishflow stow --direct"'
      - alert: DishflowTemporalFailing
        expr: sum(rate(temporal_long_request_failure_total[2m])) > 0.1
        for: 2m
        labels: { severity: page }
        annotations:
          summary: Workers cannot poll Temporal
      - alert: DishflowStowFailed
        expr: |
          increase(dishflow_commands_total{workflowType="SetStowMode",status="FAILED"}[5m]) > 0
          or dishflow_commands_total{workflowType="SetStowMode",status="FAILED"}
          unless dishflow_commands_total{workflowType="SetStowMode",status="FAILED"} offset 5m
        labels: { severity: page }
        annotations:
          summary: '{{ $labels.dish }} did not stow'
      - alert: DishflowAlarm
        expr: max by (dish, kind) (dishflow_alarm) > 0
        labels: { severity: page }
        annotations:
          summary: '{{ $labels.dish }} has a {{ $labels.kind }} alarm; "dishflow status" says why'
      - alert: DishflowLocalHold
        expr: max by (dish) (dishflow_hold{kind="local"}) > 0
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.dish }} is kept out of observations until an operator clears its local hold'
      - alert: DishflowCommandsFailing
        expr: sum by (dish) (increase(dishflow_commands_total{status="FAILED"}[10m])) > 2
        labels: { severity: warning }
        annotations:
          summary: 'Commands to {{ $labels.dish }} keep failing'
      - alert: DishflowDeviceUnreachable
        expr: max by (endpoint) (dishflow_connection_up) == 0
        for: 1m
        labels: { severity: page }
        annotations:
          summary: 'No worker can reach {{ $labels.endpoint }}'
      - alert: DishflowTrackRunningOut
        expr: (dishflow_track_lead_seconds > 0) < 120 and changes(dishflow_track_lead_seconds[1m]) > 0
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.dish }} has under two minutes of points left, and needs more'
      - alert: DishflowBacklog
        expr: histogram_quantile(0.95, sum by (le) (rate(temporal_workflow_task_schedule_to_start_latency_bucket[5m]))) > 2
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Tasks wait over 2 s for a worker; add workers
      - alert: DishflowWorkflowStuck
        expr: sum(rate(temporal_workflow_task_execution_failed_total[5m])) > 0
        for: 5m
        labels: { severity: page }
        annotations:
          summary: A workflow task keeps failing, as after a bad upgrade
      - alert: DishflowWindGuardDown
        expr: max by (taskQueue) (dishflow_wind_guard_up) == 0
        for: 1m
        labels: { severity: page }
        annotations:
          summary: 'The wind guard of {{ $labels.taskQueue }} is not running, so high wind will not stow its dishes'
      - alert: DishflowCertificateExpiring
        expr: min by (endpoint) (dishflow_certificate_expiry_seconds) - time() < 30 * 86400
        labels: { severity: warning }
        annotations:
          summary: 'The certificate of {{ $labels.endpoint }} has under 30 days left'
