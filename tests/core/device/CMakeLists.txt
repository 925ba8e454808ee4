iolab_c_test(link)
iolab_c_test(parameters)
