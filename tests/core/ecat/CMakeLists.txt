iolab_c_test(messages)
