iolab_cli_test(examples)
iolab_cli_test(links)
