"""Communities through time. ``community/_tracking.py`` is the public function that uses these.

``periods.py`` cuts the times into periods, and ``spans.py`` reads their width. ``smoothing.py``
finds a period's communities with the help of its neighbours, and ``timing.py`` then dates their
splits. ``timeline.py`` joins the covers into tracks.
"""
