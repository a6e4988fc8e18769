// The data source for TypeORM's command line: `npm run typeorm -- migration:show`.
import { readSettings } from './src/settings';
import { createDataSource } from './src/store/data-source';

export default createDataSource(readSettings(process.env).database);
