# The paper's study, and its rivals on the same data. Paths are relative to this file; docs/pipeline.md has every key.
version: 1

models: [fitness-ecm, wcm, homogeneous-a, maxent, gravity, min-density, ecm]
# Some countries have more true links than units of weight, which no discrete model allows.
continuous_models: [ecm]

# Error bars, for the figure years.
intervals: 0.95

# The paper sets trade beside e-MID. Each side shows the first of its snapshots that has results.
paper_figures:
  - ["wtw:2000"]
  - ["emid:1999", "emid-synthetic:1999"]

report: ../paper/report.template.md

datasets:
  wtw:
    title: World Trade Web
    credit: Gleditsch, J. Conflict Resolution 46(5), 2002, in a third party's processed copy
    source: https://raw.githubusercontent.com/RMilock/multi-scale-node-embeddings/0be29ea59b7f7393c2936edfc2905f8cbd6cd35a/examples/data/Gleditsch-2000-Undirected/edges_int_pd.csv
    sha256: 93f698fee5d80bdc886591ac97504dd9bdde49759af5f5e3badeb7aba43ce964
    labels:
      source: https://raw.githubusercontent.com/RMilock/multi-scale-node-embeddings/0be29ea59b7f7393c2936edfc2905f8cbd6cd35a/examples/data/Gleditsch-2000-Undirected/geo_dist.csv
      sha256: f731284dc1fc63980329f7416b091e418fdf5d2e01bcb2c3bf2d15477fa89736
    columns: { source: payer_int, target: beneficiary_int, weight: amount }
    year: 2000
    # Each pair stands both ways with the mean of its two flows, so their sum is the paper's total flux.
    directed: true
    weights_in: million dollars
    unit: 1
    figure_years: [2000]
    # The paper names both 10^7 and 10^8 dollars as its unit.
    unit_study:
      year: 2000
      units:
        - { unit: null } # continuous
        - { unit: 0.001 } # 10^3 dollars
        - { unit: 1 } # 10^6
        - { unit: 10, round: true } # 10^7
        - { unit: 100, round: true } # 10^8

  farm-trade:
    title: Farm trade
    credit: FAO, FAOSTAT, under CC BY-NC-SA 3.0 IGO
    source: ../datasets/farm-trade/farm-trade.parquet
    keep_direction: true
    weights_in: tonnes
    unit: 1
    figure_years: [2000]

  bis-banking:
    title: Cross-border banking
    credit: Bank for International Settlements, locational banking statistics, in a third party's extract
    caveat: Only 11 to 29 countries report. Links between the others are unobserved, which forces a core and a periphery.
    source: https://raw.githubusercontent.com/mahfuzmiah/individual-project-mahfuzmiah/12a4d44facaf4b022576a53190686817eef7222e/DataSetsLBS/CleanedLBSdataset.csv
    sha256: 9c1d6ab98150aa368224e701494ecd2badfc167a918d616f5ef36e8c7caa6283
    layout: bis
    # A few claims are negative.
    drop_invalid: true
    keep_direction: true
    weights_in: million dollars
    unit: 1
    figure_years: [2007]

  # Sold under licence: it runs once you put your own files in its folder.
  emid:
    title: e-MID
    credit: e-MID interbank market, sold under licence
    source: ../datasets/emid/*
    optional: true
    layout: emid
    # maturities: [ON, ONL]
    # No unit, since continuous weights fit files in any currency unit.
    weights_in: million euros
    figure_years: [1999]

  emid-synthetic:
    title: Synthetic e-MID
    synthetic: { seed: 1999, years: [1999, 2000, 2001, 2002] }
    weights_in: made-up million euros
    unit: 1
    figure_years: [1999]
