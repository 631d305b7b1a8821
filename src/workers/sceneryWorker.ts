import { serve } from './protocol.js'
import { sceneryTasks } from './sceneryTasks.js'

serve(sceneryTasks)
