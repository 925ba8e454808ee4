iolab_cli_test(usage)
