# A reweave pipeline. Run it with `reweave run` from the folder above this file.
# Paths are relative to this file.
version: 1

# The paper's method and its two baselines. There are also maxent, gravity, min-density, ecm
# and tempered-gravity. Only the error bars of the last hold on real networks.
models: [fitness-ecm, wcm, homogeneous-a]

# intervals: 0.95    # error bars in the per-node tables of the figure years

datasets:
  flights:
    title: Flights between US airports
    # To add a year, put flights-2009.csv beside the first file and run again.
    source: ../datasets/flights/flights-{year}.csv
    # Usual headers are found without this; it shows how to name others.
    columns: { source: origin, target: destination, weight: count }
    weights_in: flights
    # Weights are whole flights. Leave the unit out for continuous weights, such as money.
    unit: 1
    # The years that get figures 1 to 3.
    figure_years: [2008]
    # The numbers of this model were set on the flights, among others, so they are no independent test of it.
    seen_by: [tempered-gravity]
    # With a second year, see what tempered-gravity gains from knowing the year before:
    # knowledge: [{ years_before: 1 }]
