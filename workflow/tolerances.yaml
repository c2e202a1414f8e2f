- tables: "*"
  relative: 1.0e-6
  absolute: 1.0e-9
