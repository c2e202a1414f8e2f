title: A study with its own generator and its own rule
stations: config/stations.csv
plugins: [beta_generator.py]
skip: [fill, distributions, box_jenkins, markov, two_state, hourly, published, replication, pagerank, library, campinas]
generate:
  methods: [persistent, graham, beta]
  options:
    beta: {concentration: 4}
scoreboard:
  methods: [persistent, graham, beta]
  years: 100
sizing:
  years: 200
# For the rule dull_spells.
custom:
  dull_kt: 0.25
