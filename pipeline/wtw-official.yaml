# The World Trade Web of every year from 1948 to 2000, from Gleditsch's own archive:
#   reweave run pipeline/wtw-official.yaml
# Its rows join those of the default pipeline in results/; `--out DIR` keeps them apart.
version: 1

models: [fitness-ecm, wcm, homogeneous-a]

datasets:
  wtw-official:
    title: World Trade Web (official)
    credit: Gleditsch, J. Conflict Resolution 46(5), 2002
    # No checksum is published. The manifest records that of the first download, and later ones are held to it.
    source: http://ksgleditsch.com/data/exptradegdpv4.1.zip
    member: trade_udd.asc
    layout: gleditsch
    directed: true
    weights_in: million dollars
    # No unit: continuous weights fit every year, whereas a unit of 1 may be too coarse for the early ones.
    figure_years: [2000]
