pintwin_pytest(test_check_ecm_xf.py)
pintwin_pytest(test_check_files.py)
pintwin_pytest(test_check_i2c.py)
pintwin_pytest(test_check_spi.py)
