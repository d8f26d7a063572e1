"""What the iterative estimators are built from: searches, slopes and curvature."""
