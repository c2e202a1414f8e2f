# Snakemake reads this beside the Snakefile, so `snakemake` and `heliosynth run` behave alike.
keep-going: true
rerun-incomplete: true
# The run takes a lock of its own, which a killed run does not leave behind.
nolock: true
# The default solves an integer program before every job, to save temporary files that we lack.
scheduler: greedy
# It weighs every job that is ready before it starts one, so time would grow with stations squared.
scheduler-subsample: 32
# Snakemake would hash every input anew for each output of a job, while no job can start.
max-checksum-file-size: 0
# NASA POWER allows five requests at once.
resources:
  satellite_requests: 4
logger: heliosynth
