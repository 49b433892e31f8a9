"""Records a run, and writes and reads its folder: summary, tracks, photos and HTML report."""
