iolab_c_test(xml)
