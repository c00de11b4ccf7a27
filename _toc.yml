format: jb-book
root: chapters/intro
parts:
  - caption: I. Herramientas
    chapters:
      - file: chapters/01-probabilidad
        sections:
          - file: exercises/01-probabilidad
          - file: exercises/solutions/01-probabilidad
      - file: chapters/02-poisson
        sections:
          - file: exercises/02-poisson
          - file: exercises/solutions/02-poisson
      - file: chapters/03-transformadas
        sections:
          - file: exercises/03-transformadas
          - file: exercises/solutions/03-transformadas
      - file: chapters/04-markov
        sections:
          - file: exercises/04-markov
          - file: exercises/solutions/04-markov
  - caption: II. Colas markovianas
    chapters:
      - file: chapters/05-little
        sections:
          - file: exercises/05-little
          - file: exercises/solutions/05-little
      - file: chapters/06-nacimiento-muerte
        sections:
          - file: exercises/06-nacimiento-muerte
          - file: exercises/solutions/06-nacimiento-muerte
      - file: chapters/07-mm1
        sections:
          - file: exercises/07-mm1
          - file: exercises/solutions/07-mm1
      - file: chapters/08-capacidad-finita
        sections:
          - file: exercises/08-capacidad-finita
          - file: exercises/solutions/08-capacidad-finita
      - file: chapters/09-varios-servidores
        sections:
          - file: exercises/09-varios-servidores
          - file: exercises/solutions/09-varios-servidores
      - file: chapters/10-poblacion-finita
        sections:
          - file: exercises/10-poblacion-finita
          - file: exercises/solutions/10-poblacion-finita
  - caption: III. Colas generales
    chapters:
      - file: chapters/11-paradoja-espera
        sections:
          - file: exercises/11-paradoja-espera
          - file: exercises/solutions/11-paradoja-espera
      - file: chapters/12-mg1
        sections:
          - file: exercises/12-mg1
          - file: exercises/solutions/12-mg1
      - file: chapters/13-gg1
        sections:
          - file: exercises/13-gg1
          - file: exercises/solutions/13-gg1
      - file: chapters/14-prioridades
        sections:
          - file: exercises/14-prioridades
          - file: exercises/solutions/14-prioridades
      - file: chapters/15-vacaciones
        sections:
          - file: exercises/15-vacaciones
          - file: exercises/solutions/15-vacaciones
  - caption: IV. Redes
    chapters:
      - file: chapters/16-redes
        sections:
          - file: exercises/16-redes
          - file: exercises/solutions/16-redes
      - file: chapters/17-acceso-multiple
        sections:
          - file: exercises/17-acceso-multiple
          - file: exercises/solutions/17-acceso-multiple
      - file: chapters/18-tcp-fluido
        sections:
          - file: exercises/18-tcp-fluido
          - file: exercises/solutions/18-tcp-fluido
      - file: chapters/19-tcp-perdidas
        sections:
          - file: exercises/19-tcp-perdidas
          - file: exercises/solutions/19-tcp-perdidas
  - caption: V. Práctica
    chapters:
      - file: chapters/20-datos
        sections:
          - file: exercises/20-datos
          - file: exercises/solutions/20-datos
      - file: chapters/practica
      - file: chapters/calculadora
  - caption: VI. Más allá de los apuntes
    chapters:
      - file: chapters/21-costes
        sections:
          - file: exercises/21-costes
          - file: exercises/solutions/21-costes
      - file: chapters/22-a-medida
        sections:
          - file: exercises/22-a-medida
          - file: exercises/solutions/22-a-medida
      - file: chapters/23-teletrafico
        sections:
          - file: exercises/23-teletrafico
          - file: exercises/solutions/23-teletrafico
  - caption: Apéndices
    chapters:
      - file: chapters/que-modelo
      - file: chapters/formulario
      - file: chapters/tablas
      - file: chapters/notacion
      - file: chapters/concordancia
      - file: chapters/erratas
      - file: chapters/referencia
      - file: chapters/docentes
      - file: chapters/bibliografia
