# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# 22 automatic stations of INMET, among them those of Macagnan, Alvarez and Souza.
format_version: 1
title: 22 INMET stations in Brazil
stations: config/brazil_stations.tsv
results: results/brazil
seed: 1

inmet:
  # Holds YEAR.zip. A missing year (about 100 MB) is downloaded into it.
  archive_folder: ${HELIOSYNTH_DATA:-data}/inmet

fill:
  # Alvarez's six stations, each in its most complete year.
  pagerank_stations: [A841, A858, A859, A860, A875, A876]

# The station that stands for each place in the published tables.
replication:
  macagnan_stations:
    São Paulo: A701
    Rio de Janeiro: A652
    Porto Alegre: A801
    Manaus: A101
    Boa Vista: A135
    Brasília: A001
    Carolina: A205
    Belém: A201
    Salvador: A401
    Curitiba: A807
  alvarez_stations: [A841, A858, A859, A860, A875, A876]
  souza_stations:
    Areia: A310
    Campina Grande: A313
    João Pessoa: A320
    Patos: A321

# The other two works are of Campinas and Río Cuarto. These long records are the nearest to them.
works:
  carvalho_stations: [A701]
  adaro_stations: [A801]
