# The paper's study, and its rivals on the same data. Paths are relative to this file; docs/pipeline.md has every key.
version: 1

models: [fitness-ecm, wcm, homogeneous-a, maxent, gravity, min-density, ecm, tempered-gravity]
# It answers from 399 samples, which would take minutes over all the years.
figure_year_models: [tempered-gravity]
# Some countries have more true links than units of weight, which no discrete model allows.
continuous_models: [ecm]

# Error bars, for the figure years.
intervals: 0.95

# The paper sets trade beside banks. Each side shows the first of its snapshots that has results.
paper_figures:
  - ["wtw:2000"]
  - ["emid:1999", "argentina:2019", "emid-synthetic:1999"]

report: ../paper/report.template.md

# Any other file in a dataset's folder is a further year of it.
new_years: ../datasets/{dataset}

datasets:
  wtw:
    title: World Trade Web
    topic: trade
    credit: Gleditsch, J. Conflict Resolution 46(5), 2002, in a third party's processed copy
    source: https://raw.githubusercontent.com/RMilock/multi-scale-node-embeddings/0be29ea59b7f7393c2936edfc2905f8cbd6cd35a/examples/data/Gleditsch-2000-Undirected/edges_int_pd.csv
    sha256: 93f698fee5d80bdc886591ac97504dd9bdde49759af5f5e3badeb7aba43ce964
    labels: &distances
      source: https://raw.githubusercontent.com/RMilock/multi-scale-node-embeddings/0be29ea59b7f7393c2936edfc2905f8cbd6cd35a/examples/data/Gleditsch-2000-Undirected/geo_dist.csv
      sha256: f731284dc1fc63980329f7416b091e418fdf5d2e01bcb2c3bf2d15477fa89736
    columns: { source: payer_int, target: beneficiary_int, weight: amount }
    year: 2000
    # Each pair stands both ways with the mean of its two flows, so their sum is the paper's total flux.
    directed: true
    weights_in: million dollars
    unit: 1
    figure_years: [2000]
    knowledge:
      - distances: *distances
      - &half { fitness_exponent: 0.5 }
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
    topic: trade
    credit: FAO, FAOSTAT, under CC BY-NC-SA 3.0 IGO
    source: ../datasets/farm-trade/farm-trade.parquet
    keep_direction: true
    # Does reconstruction get the risk right? These networks have no equity, so it is assumed.
    stress: &risk
      equity_share: 0.35
      models: [maxent, fitness-ecm, gravity, min-density, tempered-gravity]
      contagion: [cascade, debtrank]
      # And does equity that is placed from the totals help the true network?
      what_if: ["budget:5%"]
      samples: 79
    # Do the intervals hold where the totals are noisy, or some are missing?
    imperfect_totals: &imperfect { error: 20%, missing: 10%, samples: 79 }
    weights_in: tonnes
    unit: 1
    figure_years: [2000]
    # The models whose numbers were set on this dataset.
    seen_by: &both [tempered-gravity, history]
    # What more knowledge buys, in the figure years and the latest year.
    knowledge: &earlier
      - years_before: 1
      - years_before: 10
      - *half
      - &fitted { years_before: 1, fitness_exponent: auto }
      - &history { earlier_years: 9, samples: 79 }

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
    stress: *risk
    imperfect_totals: *imperfect
    weights_in: million dollars
    unit: 1
    figure_years: [2007]
    seen_by: [history]
    knowledge: *earlier

  world-trade:
    title: World trade
    topic: trade
    credit: The Observatory of Economic Complexity, in a third party's copy
    source: https://raw.githubusercontent.com/hungrstrike316/Global-Trade-Network/cdafc79a0a2eec4ccbb0c8668dd1247ae875390e/adjacency_ntwrk_npz_files/adjacency_ntwrk_{year}_261countries.npz
    # The list lacks 1998, whose file is a copy of 1997's.
    checksums: ../datasets/world-trade/SHA256SUMS
    caveat: 1998 is left out, because its file is a copy of 1997's.
    member: netwrk
    # A row holds a country's imports.
    reverse: true
    labels:
      source: &countries https://raw.githubusercontent.com/hungrstrike316/Global-Trade-Network/cdafc79a0a2eec4ccbb0c8668dd1247ae875390e/MIT_WT_datafiles/cntry_lat_lon_combined_fin_UTF8.csv
      column: id_3char
    # Until then it is the sum of the two German states, which have nodes of their own.
    exclude_before: { deu: 1984 }
    totals: keep
    source_changes: [1984, 2000, 2011]
    keep_direction: true
    weights_in: dollars
    figure_years: [2000, 2014]
    seen_by: *both
    knowledge:
      - years_before: 1
      - { name: distances, places: { source: *countries, columns: { node: id_3char } } }
      # An id starts with its continent, as in `eufra`.
      - true_group_totals: group-by-group
        groups: &continents { table: { source: *countries, columns: { node: id_3char, group: id } }, first: 2 }
      - { true_group_totals: node-by-group, groups: *continents }
      - *half
      - *fitted
      - { earlier_years: 9, samples: 79, every_year: true }

  argentina:
    title: Argentine banks
    topic: banks
    credit: The Central de Deudores of Argentina's central bank, in pages that a researcher saved
    caveat: >-
      Nine lenders with 20% of all claims have no page, so what they owe is unobserved, and 18 pages give no name.
      These are all kinds of credit, not only the money market. There is no equity, and this assesses no bank.
    source: https://raw.githubusercontent.com/ecarlevaro/bankFailure/e3fc195e83e4f1510ea7a5ed61a810bfe5f095c8/data/interLoans/2019/*.html
    checksums: ../datasets/argentina/SHA256SUMS
    labels: { source: ../datasets/argentina/lenders.csv }
    layout: bcra
    keep_direction: true
    stress: *risk
    imperfect_totals: *imperfect
    weights_in: thousand pesos
    figure_years: [2019]
    seen_by: *both
    knowledge:
      - years_before: 1
      - *half
      - *fitted
      - *history

  # Seven more networks, for the evidence on the models. They get no figures of their own.
  baci:
    title: World trade (BACI)
    topic: trade
    credit: CEPII, BACI, in a third party's extract
    source: https://raw.githubusercontent.com/MarsMDK/DyGyS/65b8b6620997f032d3f849290263e35b88c1d6c7/tests/Baci_Gravity_2007.csv
    sha256: 2f59b1d79877c288ada1992d2bba88eb377d1412715d6296dabc96a642247a74
    columns: { source: iso3_o, target: iso3_d, weight: tradeflow_baci }
    year: 2007
    keep_direction: true
    stress: *risk
    imperfect_totals: *imperfect
    weights_in: thousand dollars
    figures: false
    knowledge:
      - distances: { columns: { weight: distw } }
      - *half

  fdi:
    title: Direct investment
    credit: UNCTAD, bilateral FDI statistics, in a third party's extract
    source: https://raw.githubusercontent.com/acastroaraujo/TaxHavens/50565a034aabee5a6f9647345756970ba9b74345/target_info.csv
    sha256: 673e30c210ddfeea1bf15a780314b5ea1a6f80473e20d177e3a04bcfebc19eb8
    where: { year: 2011 }
    # Negative flows are disinvestment.
    drop_invalid: true
    year: 2011
    keep_direction: true
    stress: *risk
    imperfect_totals: *imperfect
    weights_in: million dollars
    figures: false
    seen_by: *both
    knowledge:
      - { name: the year before, prior: { where: { year: 2010 } } }
      - *half
      - { name: exponent of the year before, prior: { where: { year: 2010 } }, fitness_exponent: auto }
      - name: earlier years
        history: { where: { year: [2002, 2003, 2004, 2005, 2006, 2007, 2008, 2009, 2010] } }
        samples: 79

  uk-payments:
    title: Payments between UK industries
    credit: The UK's Office for National Statistics, in a third party's copy
    source: https://raw.githubusercontent.com/Combatant94/uk-economic-payment-network-2022-2024/6f44a5f37f66b20d45beb4142c3682108beed40e/industry_transactions_final_typed.csv.zip
    sha256: 3761f09288fbd7f3ac3ab12e23d910e44e10a9a60a53c2aafc95fcb3f8f04505
    columns: { source: Payer_SIC, target: Payee_SIC, weight: Value_GBP }
    where: { Year: 2023 }
    # A pair has a row for each month.
    repeats: sum
    diagonal: drop
    year: 2023
    keep_direction: true
    stress: *risk
    imperfect_totals: *imperfect
    weights_in: pounds
    figures: false
    seen_by: [tempered-gravity]
    knowledge:
      - { name: the year before, prior: { where: { Year: 2022 } } }
      - { true_group_totals: group-by-group, groups: &tens { but_last: 1 } }
      - { true_group_totals: node-by-group, groups: *tens }
      - *half
      - { name: exponent of the year before, prior: { where: { Year: 2022 } }, fitness_exponent: auto }

  migration:
    title: Migration
    credit: The World Bank, bilateral migration matrix, in a third party's copy
    source: https://raw.githubusercontent.com/bsuzow/KNOMAD/ce79909855bb8ef9c8ad5f6e7e284647c3f20544/Mig2013.xlsx
    sha256: 4ec719de6ddce0201648d040db3fbe14a5f5efbcae17f06e7af36aab0d16b48d
    exclude: [World, Other North, Other South]
    year: 2013
    keep_direction: true
    stress: *risk
    imperfect_totals: *imperfect
    weights_in: migrants
    figures: false
    knowledge: [*half]

  commuting:
    title: Commuting in New York State
    credit: The US Census Bureau (inferred), in scikit-mobility's copy
    source: https://raw.githubusercontent.com/scikit-mobility/scikit-mobility/9433d05a4cf7f42144e2e92279098740521493e2/examples/NY_commuting_flows_2011.csv
    sha256: ba36209bd56388f45967928a20d366c6828c4c72ff89191d73752e37d147cd45
    # Most people work in their own county.
    diagonal: drop
    year: 2011
    keep_direction: true
    stress: *risk
    imperfect_totals: *imperfect
    weights_in: commuters
    figures: false
    seen_by: [tempered-gravity]
    knowledge: [*half]

  taxi:
    title: Taxi trips in New York
    credit: New York City's trip records, in a third party's summary
    source: https://raw.githubusercontent.com/tswanson/TaxiNYC2013/d5984a49a3b59418eaf79b12e4390954d7fcd2c1/ZoneTables/pickupAndDropoffZone.csv
    sha256: 2adf876a1a23f964c6e50fe3b95f6013bde69efc40c93dd0855d35008f6a19d5
    columns: { source: pickup, target: dropoff, weight: Trips }
    # Areas outside the city.
    exclude: [NYS, LI, CT, NJ]
    diagonal: drop
    year: 2013
    keep_direction: true
    stress: *risk
    imperfect_totals: *imperfect
    weights_in: trips
    figures: false
    knowledge: [*half]

  hiring:
    title: Faculty hiring in computer science
    credit: Clauset, Arbesman and Larremore 2015 (inferred), in SpringRank's copy
    source: https://raw.githubusercontent.com/cdebacco/SpringRank/98bfd7e0d2644594b27d3c8bcbe63152638a4cc1/data/US_CS_adjacency.dat
    sha256: c07db3947b245d77ec88530320fa117031ed9bde2a42305f0e2f1b0a2b516039
    year: 2013
    keep_direction: true
    stress: *risk
    imperfect_totals: *imperfect
    weights_in: people
    figures: false
    seen_by: [tempered-gravity]
    knowledge: [*half]

  # Real banks whose true holdings are known, for fire sales.
  eba-2011:
    title: European banks' sovereign debt
    credit: The European Banking Authority's stress test of 2011, in the copy of Di Gangi, Lillo and Pirino (2018)
    caveat: The debts of Greece, Ireland, Italy, Portugal and Spain fall by half. This tests the method, and assesses no bank.
    source: https://raw.githubusercontent.com/domenicodigangi/GraphsData/a8129677df0746f4dff199572506dae49d91172d/dataArtAssessingSystemicRisk/EBA_stress_test_data/2011/DATA_DISCLOSURE.CSV.csv
    sha256: fa12225ff4074849c554d259839478567d812ef4a4a3d302265274ebc1fd5f80
    layout: eba
    encoding: windows-1252
    year: 2010
    fire_sales:
      falls: { GR: 0.5, IE: 0.5, IT: 0.5, PT: 0.5, ES: 0.5 }
      models: [maxent, gravity, tempered-gravity]
      rules: [target, limit]
      sell: [all, holdings]
    knowledge:
      - home_countries: true

  us-holdings:
    title: US banks' assets
    credit: US banks' call reports, as prepared by Di Gangi, Lillo and Pirino (2018)
    caveat: >-
      Mortgage-backed securities and domestic loans on real estate fall by a tenth. This tests the method, and assesses
      no bank.
    source: https://raw.githubusercontent.com/domenicodigangi/GraphsData/a8129677df0746f4dff199572506dae49d91172d/dataArtAssessingSystemicRisk/US_com_banks/csv_data/matr_32.csv
    sha256: 4ba834f8f33f5d4dfe828a6e855ac3e198deb2815421c7fad1a93d012dd18f56
    equity:
      source: https://raw.githubusercontent.com/domenicodigangi/GraphsData/a8129677df0746f4dff199572506dae49d91172d/dataArtAssessingSystemicRisk/US_com_banks/csv_data/equities_32.csv
      sha256: f942b3a5264560aa993990b681c0ba80d68cd1f1da3969f0eb570ae4521d9fa4
    labels:
      source: https://raw.githubusercontent.com/domenicodigangi/GraphsData/a8129677df0746f4dff199572506dae49d91172d/dataArtAssessingSystemicRisk/US_com_banks/csv_data/asset_names.csv
      sha256: ee18edab6901d0e51f7a4e6d7f030ee1e258d9dc7560a24a7a6a960cfda638e4
    layout: call-reports
    year: 2008
    fire_sales:
      falls: { mbs: 0.1, ln_re_dom: 0.1 }
      # Cash has no price impact, as in the paper that prepared the data.
      depths: { cashab: inf }
      models: [maxent, gravity, tempered-gravity]
      rules: [target, limit]
      samples: 79
    knowledge:
      - name: the year before
        prior: &holdings-2007
          source: https://raw.githubusercontent.com/domenicodigangi/GraphsData/a8129677df0746f4dff199572506dae49d91172d/dataArtAssessingSystemicRisk/US_com_banks/csv_data/matr_28.csv
          sha256: fcea050b8bb1295690adcb4c07446ade6646a115387672cc90ee66a2aa88c18d
      - name: three earlier years
        models: [history]
        history:
          - source: https://raw.githubusercontent.com/domenicodigangi/GraphsData/a8129677df0746f4dff199572506dae49d91172d/dataArtAssessingSystemicRisk/US_com_banks/csv_data/matr_20.csv
            sha256: a0b8017f7fc89e53db5a528f6a7a38aa71098019235f7023bae491558fe4984c
          - source: https://raw.githubusercontent.com/domenicodigangi/GraphsData/a8129677df0746f4dff199572506dae49d91172d/dataArtAssessingSystemicRisk/US_com_banks/csv_data/matr_24.csv
            sha256: c8d79a5e9d630b761a264b5eeef3026b43dbfc6ca7ecb26544c43bcbe4434ddb
          - *holdings-2007

  us-banks:
    title: Large US banks
    credit: The Federal Reserve's form FR Y-15 and stress-test results, in third parties' copies
    caveat: >-
      This illustrates the method, and assesses no bank. The totals are with the whole financial system, so closing
      the network on these banks overstates contagion, and no link count is known.
    source: https://raw.githubusercontent.com/triptitamanna221-wq/Deakin_QML/0525eef906943a656324e206a30b6ed8a3995833/data/raw/fry15/20231231_20240724_FRY15%20Snapshot%20Indicators.csv
    sha256: e01ef92f1a4e9e39d919ad8a9846d988f647694d80b8601c3c4bd45806f3cba8
    equity:
      source: https://raw.githubusercontent.com/blahajj/Dodd-frank-rollback-analysis/7628c88cc10509ccba5b4049dec3b2612cbb66a5/public_results_DFAST_2024.csv
      sha256: 378337f43f68f80551507d867896efc21d52262001d6a2c9a0c790c58e459409
    layout: fr-y15
    year: 2023
    stress:
      densities: [0.2, 0.5, 0.8]
      models: [maxent, gravity, min-density, tempered-gravity]
      balance: rest

  # Sold under licence: it runs once you put your own files in its folder.
  emid:
    title: e-MID
    topic: banks
    credit: e-MID interbank market, sold under licence
    source: ../datasets/emid/*
    optional: true
    layout: emid
    # maturities: [ON, ONL]
    # No unit, since continuous weights fit files in any currency unit.
    weights_in: million euros
    figure_years: [1999]
    knowledge: [*half, *fitted, *history]

  emid-synthetic:
    title: Synthetic e-MID
    synthetic: { seed: 1999, years: [1999, 2000, 2001, 2002] }
    weights_in: made-up million euros
    unit: 1
    figure_years: [1999]
