iolab_c_test(wire)
iolab_c_test(vendor_devices)
