from qcstation.cli.app import main

main()
