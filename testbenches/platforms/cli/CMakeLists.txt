pintwin_pytest(test_bad_input.py)
pintwin_pytest(test_demo.py)
pintwin_pytest(test_reports.py)
pintwin_pytest(test_scenarios.py)
