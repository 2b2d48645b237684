template:
  bootstrap: 5

reference:
  - title: Start here
    desc: From an expression matrix or a table of results to a list of discoveries.
    contents:
      - discover_matrix
      - closedebh-designs
      - closedebh-containers
      - closedebh-scales
      - closedebh-warnings
      - discover
      - closedebh-glossary
      - closedebh-package
  - title: After the analysis
    desc: Read, plot and filter a result, and count the true genes in a pathway.
    contents:
      - rejection_sets
      - discoveries
      - methods_text
      - common_discoveries
      - closedebh_families
      - plot.rejection_sets
      - largest_within
      - is_certified
  - title: P-values
    desc: Procedures that find at least what p.adjust() does, and closed Su for filtered lists.
    contents:
      - p_adjust
      - closed_by
      - closed_bh
      - closed_su
  - title: E-values and the paper
    desc: Make e-values, and run the closed eBH of Sun and Wang (2026).
    contents:
      - e_from_z
      - closed_ebh
      - e_adjust
  - title: Weights
    desc: Use a pilot study or other side information, and limit the search that it needs.
    contents:
      - weights_normalized
      - weights_mean
      - search_control
  - title: Theory and simulation
    desc: What the paper's theorems say, and how procedures compare.
    contents:
      - is_admissible
      - beta_star
      - dominates
      - e_closure
      - promoted_ebh
      - simulate_fdr
  - title: Data
    contents:
      - leukemia
      - leukemia_matrix

articles:
  - title: Using the package
    navbar: ~
    contents:
      - closedebh
      - genomics
      - designs
      - relabelling
  - title: The paper's simulations
    navbar: The paper's simulations
    contents:
      - simulation-weights
      - simulation-constants
