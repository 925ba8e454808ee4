iolab_cli_test(usage)
iolab_cli_test(iodd)
iolab_cli_test(iodd_input)
iolab_cli_test(iodd_vendors)
