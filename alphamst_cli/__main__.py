from alphamst_cli.cli.app import main

main()
