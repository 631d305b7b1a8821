import { bakeTasks } from './bakeTasks.js'
import { serve } from './protocol.js'

serve(bakeTasks)
