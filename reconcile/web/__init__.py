"""The portal: discovery, review, the reconciliation endpoint, SPARQL and a JSON API."""
