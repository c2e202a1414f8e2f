# heliosynth run --profile slurm
# Needs the `slurm` extra. Each rule declares its own memory and time; see docs/clusters.md.
executor: slurm
jobs: 100
latency-wait: 60
# Jobs take seconds, so the plugin's first wait of 40 s would outlast most of them.
slurm-init-seconds-before-status-checks: 5
# default-resources:
#   slurm_account: your_account
#   slurm_partition: your_partition
