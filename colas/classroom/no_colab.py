"""Stands in for `google.colab` in a student's kernel: `drive.mount(…)` and its kin do nothing."""

from unittest.mock import MagicMock

auth = drive = files = output = runtime = userdata = MagicMock()
autoviz = data_table = sheets = widgets = cv2_imshow = eval_js = MagicMock()
