"""Communities through time. ``tracking.py`` has the public function.

``periods.py`` cuts the times into periods, and ``spans.py`` reads their width. ``smoothing.py``
finds a period's communities with the help of its neighbours, and ``timing.py`` then dates their
splits. ``timeline.py`` joins the covers into tracks.
"""
